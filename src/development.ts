import { pageDocument } from './delivery/page/page-document.js';
import { startWarnings } from './inspector/warnings.js';

export * from './index.js';

if (pageDocument) startWarnings();
