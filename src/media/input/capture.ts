import { Worker } from 'node:worker_threads';
import { messageOf } from '../../errors.ts';
import { bundled } from '../../paths.ts';
import type { Outlet } from './live-source.ts';
import { type SharedPictures, TripleBuffer } from './triple-buffer.ts';

export interface CaptureJob {
  /** For an ffmpeg that writes PAM at the pace at which it should be shown. */
  args: string[];
  /** How long it may go without a picture before it is given up. */
  stallSeconds?: number;
}

export type CaptureReport = { type: 'pictures'; shared: SharedPictures } | { type: 'ended'; reason: string };

export interface CaptureEnd {
  reason: string;
  gavePictures: boolean;
}

/** Runs ffmpeg from a thread of its own, and shows its pictures until it ends or the outlet closes. */
export function capture(job: CaptureJob, { signal, supply }: Outlet): Promise<CaptureEnd> {
  signal.throwIfAborted();
  const worker = new Worker(bundled('dist', 'capture.js'), { workerData: job });
  const stop = (): void => worker.postMessage('stop');
  signal.addEventListener('abort', stop);

  const end: CaptureEnd = { reason: 'the capture stopped', gavePictures: false };
  worker.on('message', (report: CaptureReport) => {
    if (report.type === 'ended') {
      end.reason = report.reason;
      return;
    }
    const reader = new TripleBuffer(report.shared, 'reader');
    end.gavePictures = true;
    supply(() => reader.take());
  });
  worker.on('error', (error) => {
    end.reason = messageOf(error);
  });
  return new Promise((resolve) => {
    worker.on('exit', () => {
      signal.removeEventListener('abort', stop);
      resolve(end);
    });
  });
}
