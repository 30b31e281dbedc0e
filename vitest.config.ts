import { defineConfig } from 'vitest/config';
import { findProgram } from './src/system/programs.ts';
import { pathWith } from './test/platforms/rigs.ts';
import { unitTests } from './test/support/unit-tests.ts';

const common = {
  setupFiles: 'test/support/setup.ts',
  // Tests wait for conditions, so these are only reached by a fault, however busy the machine is.
  testTimeout: 180_000,
  hookTimeout: 180_000,
  expect: { poll: { timeout: 60_000, interval: 20 } },
};

// One test may be a display, an engine and several renderers, all drawing on the CPU.
const withBuild = { globalSetup: 'test/support/global-setup.ts', maxWorkers: 2 };

/** The tests of all that goes through ffmpeg. */
const MEDIA = [
  'test/{pictures,audio}/*.test.ts',
  'test/render/{formats,sound,stream}.test.ts',
  'test/dialects/videos.test.ts',
];

function tier(mode: string) {
  if (mode === 'unit') return { ...common, include: unitTests(), maxWorkers: 2 };
  if (mode !== 'platforms') {
    return { ...common, ...withBuild, include: ['test/**/*.test.ts'], exclude: ['test/platforms/**'] };
  }
  const projects = [
    { name: 'platforms', include: ['test/platforms/*.test.ts'] },
    {
      name: 'newest ffmpeg',
      include: MEDIA,
      env: { PATH: pathWith('newest'), FULL_FFMPEG: findProgram('ffmpeg') },
    },
  ];
  return {
    ...withBuild,
    expect: common.expect,
    // What differs between platforms fails every time, so a rig that stumbles gets a second try.
    projects: projects.map((own) => ({ test: { ...common, retry: 1, ...own } })),
  };
}

export default defineConfig(({ mode }) => ({ test: tier(mode) }));
