import { parentPort, workerData } from 'node:worker_threads';
import { stockTexture } from './index.ts';

const texture = stockTexture(workerData);
if (texture) parentPort?.postMessage(texture, [texture.data.buffer as ArrayBuffer]);
