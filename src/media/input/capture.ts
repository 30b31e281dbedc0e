import { Worker } from 'node:worker_threads';
import { messageOf } from '../../errors.ts';
import { bundled } from '../../paths.ts';
import type { PlayPosition } from '../../protocol/frame.ts';
import type { Layout } from './layout.ts';
import { PictureRing, type SharedPictures } from './picture-ring.ts';
import type { RawVideoJob } from './raw-video.ts';
import type { Video } from './video-probe.ts';

export interface CameraJob extends RawVideoJob {
  /** How long it may go without a picture before it is given up. */
  stallSeconds: number;
}

export interface PlaybackJob {
  video: Video;
  layout: Layout;
  hardware: boolean;
}

export type CaptureJob = CameraJob | PlaybackJob;
/** `at` is when it held, by `sharedClock`. */
export type Sighting = PlayPosition & { at: number };
export type CaptureOrder = 'stop' | Sighting;

export type CaptureReport =
  | { type: 'pictures'; shared: SharedPictures }
  /** A video plays on after these three. */
  | { type: 'fault'; cause: string }
  | { type: 'noHardware' | 'slow' }
  | { type: 'ended'; reason: string };

/** Seconds, the same in every thread. */
export const sharedClock = (): number => Number(process.hrtime.bigint()) / 1e9;

/** The memory of captures that have ended, so there is never more of it than has been in use at once. */
const spares: SharedArrayBuffer[] = [];

/** Runs ffmpeg from a thread of its own, which leaves its pictures in a ring. */
export class CameraCapture {
  /** Absent until the first picture. */
  ring?: PictureRing;
  /** Resolves to the reason. */
  readonly ended: Promise<string>;
  private readonly worker: Worker;

  constructor(job: CaptureJob, onReport: (report: CaptureReport) => void) {
    // A camera's last picture is still read after its capture has ended.
    const isReused = 'video' in job;
    let memory = isReused ? spares.pop() : undefined;
    let reason = 'the capture stopped';
    this.worker = new Worker(bundled('dist', 'capture.js'), { workerData: { job, spare: memory } });
    this.worker.on('message', (report: CaptureReport) => {
      if (report.type === 'ended') reason = report.reason;
      if (report.type === 'pictures') {
        this.ring = new PictureRing(report.shared);
        memory = report.shared.memory;
      }
      onReport(report);
    });
    this.worker.on('error', (error) => {
      reason = messageOf(error);
    });
    this.ended = new Promise((resolve) => {
      this.worker.on('exit', () => {
        this.ring = undefined;
        if (isReused && memory) spares.push(memory);
        resolve(reason);
      });
    });
  }

  send(order: CaptureOrder): void {
    this.worker.postMessage(order);
  }
}
