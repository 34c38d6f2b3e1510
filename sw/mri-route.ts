import { addRouteAlone } from './image-route.js';
import { ALL_READERS } from './readers.js';

addRouteAlone(ALL_READERS);
