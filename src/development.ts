import { pageDocument } from './delivery/page.js';
import { startWarnings } from './inspector/warnings.js';

export * from './index.js';

if (pageDocument) startWarnings();
