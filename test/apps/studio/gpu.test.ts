import { useStudio } from './support.js';
import { describeInChromium, mockHardwareAdapter, SOFTWARE_WEBGPU } from '../../support/browser.js';

describeInChromium('the studio with WebGPU', () => {
  const studio = useStudio(SOFTWARE_WEBGPU);

  test('names a hardware adapter, and lets the user turn it off', async () => {
    const { page } = studio;
    expect(await studio.text('#backend')).toMatch('WebAssembly');
    expect(await page.isVisible('#gpu')).toBe(false);

    await mockHardwareAdapter(page);
    await studio.click('#samples [value=table]');
    expect(await studio.text('#backend')).toMatch(/^WebAssembly.* too small for acme mock$/);
    expect(await studio.text('#status')).toMatch('4 parts. Coupled converged');
    const heads = async () => (await studio.terms()).map(([name]) => name).sort();
    expect(await heads()).toEqual(['Coffee', 'Flour', 'Sausages', 'Sponges']);

    await studio.click('#gpu');
    expect(await studio.text('#backend')).toMatch(/^WebAssembly.* threads?$/);
    expect(await heads()).toEqual(['Coffee', 'Flour', 'Sausages', 'Sponges']);
  });
});
