export * from './core.js';
export * from './layer/index.js';
