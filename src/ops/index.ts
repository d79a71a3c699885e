export { nmfCodes, type NMFCodesOptions } from './codes.js';
export { nmfStep, type NMFStepOptions } from './step.js';
