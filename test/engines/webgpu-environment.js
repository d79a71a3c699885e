// A jest environment with `navigator.gpu`, from the `webgpu` package, which cannot be imported
// inside jest's sandbox. Name it in a test file's first docblock, and see ./webgpu.ts:
//   @jest-environment <rootDir>/test/engines/webgpu-environment.js
const { TestEnvironment } = require('jest-environment-node');
const { QUICK_COMPILE, useSoftwareVulkan } = require('./software-vulkan.js');

/** One instance serves all test files, and must outlive their devices. */
let opened;

async function open() {
  useSoftwareVulkan(process.env);
  try {
    const { create, globals } = await import('webgpu');
    const gpu = create([QUICK_COMPILE]);
    return { gpu, globals, adapter: await gpu.requestAdapter() };
  } catch {
    return {};
  }
}

module.exports = class extends TestEnvironment {
  async setup() {
    await super.setup();
    const { gpu, globals, adapter } = await (opened ??= open());
    if (!adapter) return;
    Object.assign(this.global, globals);
    Object.defineProperty(this.global, 'navigator', { value: { gpu }, configurable: true });
  }
};
