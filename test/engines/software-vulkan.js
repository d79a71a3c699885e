const { existsSync } = require('node:fs');
const { tmpdir } = require('node:os');

const SWIFTSHADER = ['/usr/lib/chromium', '/usr/lib/chromium-browser', '/opt/google/chrome']
  .map((folder) => `${folder}/vk_swiftshader_icd.json`)
  .find(existsSync);

/** Points Vulkan at Chromium's software driver, unless `env` already names a driver. */
exports.useSoftwareVulkan = (env) => {
  if (SWIFTSHADER) env.VK_ICD_FILENAMES ??= SWIFTSHADER;
  // Vulkan's layers complain on stderr without it.
  env.XDG_RUNTIME_DIR ??= tmpdir();
  return env;
};

/** A Dawn option without which SwiftShader takes seconds to compile each tiled shader. */
exports.QUICK_COMPILE =
  'disable-dawn-features=use_vulkan_zero_initialize_workgroup_memory_extension';
