// Measuring tools. The rigs themselves are in test/support: start them inside `scoped`, which ends them.
export * from './flags.ts';
export * from './frame-rate.ts';
export * from './report.ts';
export * from './timing.ts';
export * from './usage.ts';
