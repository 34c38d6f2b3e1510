// A server of its own process: node handler-server.js <the handler's options as JSON>
import { createServer } from 'node:http';
import { imageHandler } from 'mri-img/handler';

const { middleware } = imageHandler(JSON.parse(process.argv[2]));
const server = createServer(middleware).listen(0, '127.0.0.1', () => console.log(`port ${server.address().port}`));
