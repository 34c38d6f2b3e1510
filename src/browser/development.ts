import { pageDocument } from './load/page/page-document.js';
import { startWarnings } from './inspector/warnings.js';

export * from './index.js';

if (pageDocument) startWarnings();
