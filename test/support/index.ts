// Real rigs for tests and benches. Whatever is started here ends with the test that started it.
export * from './cleanup.ts';
export * from './desktop.ts';
export * from './files.ts';
export * from './glisten.ts';
export * from './image.ts';
export * from './network.ts';
export * from './process.ts';
export * from './process-tree.ts';
export * from './render.ts';
export * from './screen.ts';
export * from './shaders.ts';
export * from './show.ts';
export * from './until.ts';
