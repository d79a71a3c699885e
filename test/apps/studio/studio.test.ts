import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { countWords, transpose } from '../../../src/features/index.js';
import { klDivergence, NMF } from '../../../src/index.js';
import { parseMatrix } from '../../../src/io/index.js';
import { decodeModel } from '../../../src/model/format.js';
import { relativeError } from '../../support/problems.js';
import { file, useStudio } from './support.js';
import { describeInChromium, serve } from '../../support/browser.js';

function png(width: number, height: number, colour: (x: number, y: number) => number[]) {
  const picture = new PNG({ width, height });
  for (let k = 0; k < width * height; k++) {
    picture.data.set([...colour(k % width, Math.floor(k / width)), 255], 4 * k);
  }
  return PNG.sync.write(picture);
}

/** 16-bit stereo at 16 kHz. */
function wav(samples: Int16Array) {
  const header = Buffer.from('RIFF....WAVEfmt \x10\0\0\0\x01\0\x02\0........\x04\0\x10\0data....');
  header.writeUInt32LE(36 + samples.byteLength, 4);
  header.writeUInt32LE(16000, 24);
  header.writeUInt32LE(64000, 28);
  header.writeUInt32LE(samples.byteLength, 40);
  return Buffer.concat([header, Buffer.from(samples.buffer)]);
}

describeInChromium('the studio', () => {
  const studio = useStudio();
  const table = async (selector: string) =>
    parseMatrix({ name: 'download.csv', bytes: await studio.download(selector) });

  test('fits a sample at once, and names the backend', async () => {
    expect(await studio.text('#status')).toMatch(/^12 parts. Coupled converged/);
    expect(await studio.page.locator('#parts > li > canvas').count()).toBe(12);
    expect(await studio.text('#backend')).toMatch(/^WebAssembly SIMD · \d+ thread/);
    expect(await studio.page.evaluate('crossOriginIsolated')).toBe(true);
  });

  test('shows the parts as they emerge, and stops on request', async () => {
    const { page } = studio;
    const pixels = `document.querySelector('#parts > li > canvas').toDataURL()`;
    await page.check('#slow');
    await page.selectOption('#solver', 'mu');
    await page.click('#fit');
    for (let frame = 0; frame < 3; frame++) {
      await page.waitForFunction(
        (last) =>
          document.querySelector<HTMLCanvasElement>('#parts > li > canvas').toDataURL() !== last,
        await page.evaluate(pixels),
      );
    }
    await studio.click('#stop');
    expect(await studio.text('#status')).toMatch('MU was stopped after');
    expect(await page.isEnabled('#downloads [value=W]')).toBe(true);
    await page.uncheck('#slow');
    await page.selectOption('#solver', 'coupled');
  });

  test('fits, races and saves under another loss, and refuses DNA there', async () => {
    const { page } = studio;
    await page.selectOption('#loss', 'frobenius');
    await page.fill('#l2', '0.1');
    await studio.click('#race');
    expect(await page.locator('#scores tbody th').allTextContents()).toEqual(['Coupled', 'MU']);
    const { options } = decodeModel(await studio.download('#downloads [value=model]'));
    expect(options).toMatchObject({ loss: 'frobenius', l2W: 0.1, l2H: 0.1 });
    await page.selectOption('#solver', 'dna');
    await studio.click('#fit');
    expect(await studio.text('#fit-error')).toMatch("'dna' is for the KL loss");
    await page.selectOption('#solver', 'coupled');
    await page.selectOption('#loss', 'kl');
    await page.fill('#l2', '0');
  });

  test('finds the topics of the text sample, and races the solvers on it', async () => {
    await studio.click('#samples [value=text]');
    const heads = (await studio.terms()).map(([word]) => word).sort();
    expect(heads).toEqual(['goal', 'melody', 'oven', 'planet', 'sail', 'soil']);
    const plot = await studio.page.evaluate(`document.querySelector('#plot canvas').toDataURL()`);
    await studio.click('#race');
    const rows = await studio.page.$$eval('#scores tr', (rows) =>
      rows.map((row) => [...row.cells].map((cell) => cell.textContent)),
    );
    expect(rows.map(([name]) => name)).toEqual(['Solver', 'Coupled', 'DNA', 'MU']);
    expect(rows[0][4]).toMatch(/^Time to [\d,.]+$/);
    expect(Number(rows[1][1])).toBeLessThan(Number(rows[3][1]));
    await studio.page.waitForFunction(
      (old) => document.querySelector<HTMLCanvasElement>('#plot canvas').toDataURL() !== old,
      plot,
    );
  });

  test('learns the parts of pictures, and says which it could not decode', async () => {
    const pictures = [1, 2, 3, 4, 5].map((k) =>
      file(
        `${k}.png`,
        png(8, 4, (x) => (x < 4 ? [50 * (k - 1), 0, 0] : [0, 0, 50 * (5 - k)])),
      ),
    );
    await studio.choose([...pictures, file('torn.png', 'not a picture')]);
    expect(await studio.text('#description')).toBe(
      '5 pictures at 8×4, in colour; could not read torn.png',
    );
    await studio.fit(2);
    const corners = await studio.page.$$eval('#parts > li > canvas', (tiles) =>
      tiles.map((tile) =>
        [0, 7].flatMap((x) => [...tile.getContext('2d').getImageData(x, 0, 1, 1).data.slice(0, 3)]),
      ),
    );
    const lit = corners.map((values) => values.map((value) => Math.round(value / 255)).join(''));
    expect(lit.sort()).toEqual(['000001', '100000']);
    expect((await table('#downloads [value=H]')).columnNames).toEqual(
      pictures.map((it) => it.name),
    );

    const stripes = png(36, 24, (x) => Array(3).fill(40 * (x % 5)));
    await studio.choose(file('one.png', stripes));
    expect(await studio.text('#description')).toBe('15 patches at 12×12, in grey');
  });

  test('finds topics in a folder of text files, chosen or dropped', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'nmf-texts-'));
    mkdirSync(join(folder, 'more'));
    for (let k = 0; k < 8; k++) {
      const text = k % 2 ? 'The cat and the cat’s whiskers.' : 'The train, the train, the station.';
      writeFileSync(join(folder, k < 4 ? '' : 'more', `${k}.txt`), text);
    }
    await studio.choose(folder, '#folder');
    expect(await studio.text('#description')).toMatch('8 documents, 4 distinct words; each file');
    await studio.fit(2);
    expect((await studio.terms()).map((words) => words.slice(0, 2).join()).sort()).toEqual([
      'cat,whiskers',
      'train,station',
    ]);

    await studio.click('#samples [value=table]');
    const session = await studio.page.context().newCDPSession(studio.page);
    const data = { items: [], files: [folder], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop']) {
      await session.send('Input.dispatchDragEvent', { type, x: 600, y: 300, data });
    }
    await studio.page.waitForSelector('#title:text("8 text files")');
    await studio.settle();
    rmSync(folder, { recursive: true });
  });

  test('separates a sound into parts that play, and that sum to the original', async () => {
    const tone = (hertz: number, k: number) => 9000 * Math.sin((Math.PI * hertz * (k >> 1)) / 8000);
    const low = (k: number) => (k < 40_000 ? tone(500, k) : 0);
    const high = (k: number) => (k > 24_000 ? tone(2000, k) / (1 + (k % 2)) : 0);
    const samples = new Int16Array(64_000).map((_, k) => low(k) + high(k));
    await studio.choose(file('duet.wav', wav(samples)));
    expect(await studio.text('#description')).toMatch('2.0 s, 2 channels at 16 kHz');
    await studio.fit(2);

    const parts = [];
    for (const part of [1, 2]) {
      const bytes = await studio.download(`[aria-label="Save WAV of part ${part}"]`);
      parts.push(new Float32Array(Uint8Array.from(bytes.subarray(58)).buffer));
    }
    if ((await studio.text('#parts li')).includes('near 2,000 Hz')) parts.reverse();
    const original = await studio.page.evaluate(async (base64) => {
      const { buffer } = Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
      const audio = await new OfflineAudioContext(1, 1, 16000).decodeAudioData(buffer);
      const channels = [audio.getChannelData(0), audio.getChannelData(1)];
      return Array.from({ length: 2 * audio.length }, (_, k) => channels[k % 2][k >> 1]).join();
    }, wav(samples).toString('base64'));
    const sums = Array.from(parts[0], (value: number, k) => value + parts[1][k]);
    expect(relativeError(sums, original.split(',').map(Number))).toBeLessThan(1e-6);
    const leak = parts[0].reduce((total, value, k) => total + (value - low(k) / 2 ** 15) ** 2, 0);
    expect(Math.sqrt(leak / samples.length)).toBeLessThan(0.01);

    await studio.page.click('[aria-label="Play part 2"]');
    await studio.page.waitForFunction(() => document.querySelector('audio').currentTime > 0);
    expect(await studio.page.$eval('audio', (audio) => audio.duration)).toBeCloseTo(2, 2);
  });

  test('downloads factors that give the cost, a model that loads, and names as text', async () => {
    const names = ['=1+1', '<img src=x>', 'SEPT2', 'Zoë'];
    const V = [
      [1, 2, 0],
      [4, 1, 3],
      [0, 5, 2],
      [2, 2, 7],
    ];
    await studio.choose(
      file('<b>.csv', `,a,b,c\n${V.map((row, n) => `${names[n]},${row}\n`).join('')}`),
    );
    await studio.fit(2);
    expect(await studio.text('#title')).toBe('<b>.csv');
    expect(await studio.text('#description')).toMatch('4×3 table, dense, row and column names');
    expect((await studio.terms()).flat()).toContain('<img src=x>');

    const [W, H] = [await table('#downloads [value=W]'), await table('#downloads [value=H]')];
    expect(W.rowNames).toEqual(["'=1+1", ...names.slice(1)]);
    const cost = Number(await studio.text('#scores tbody td:last-child'));
    expect(await klDivergence(V, W.matrix, H.matrix)).toBeCloseTo(cost, 3);
    const model = NMF.fromBytes(await studio.download('#downloads [value=model]'));
    expect(model.featureNames).toEqual(names);
    expect([...model.components.transpose().dataSync()]).toEqual([...W.matrix.values]);
    model.dispose();
  });

  test('shows top samples, reconstructions and deviance, and finds the rank', async () => {
    const { page } = studio;
    const rows = ['x,9,0,5,18', 'y,3,0,1,6', 'z,0,8,4,0'];
    await studio.choose(file('mix.csv', [',few,pure,both,many', ...rows].join('\n')));
    await studio.fit(2);
    const tops = await page.locator('.top-samples li:first-child').allTextContents();
    expect(tops.sort()).toEqual(['many100%', 'pure100%']);
    expect(await studio.text('#deviance')).toMatch(/^Deviance explained: 99\.\d%/);
    expect(await studio.text('#rebuilt figure:last-child figcaption')).toMatch(/^bothWorst fit/);
    await page.fill('#rebuilt-sample', 'pur');
    expect(await page.getAttribute('#rebuilt li', 'title')).toBe(
      'z: 8 in the data, 8 from the parts',
    );

    await studio.click('#samples [value=table]');
    await studio.fit(2);
    await page.fill('#ranks-from', '3');
    await page.fill('#ranks-to', '5');
    await page.click('#compare');
    await studio.click('#ranks .primary');
    expect(await studio.text('#verdict')).toMatch(/^Rank 4 is recommended/);
    expect(await studio.text('#status')).toMatch(/^4 parts/);
  });

  test('its model of texts carries the recipe for new ones', async () => {
    await studio.click('#samples [value=text]');
    const model = NMF.fromBytes(await studio.download('#downloads [value=model]'));
    const { matrix } = countWords(['A comet, a planet and its moon'], model.recipe);
    const { shares } = await model.explain(transpose(matrix));
    const part = (await studio.terms()).findIndex((words) => words.includes('planet'));
    expect(shares.values[part]).toBeCloseTo(1, 2);
    model.dispose();
  });

  test('lets the user settle an ambiguous file, and fits around missing cells', async () => {
    await studio.choose(file('sales.csv', 'item,a,b,c\nx,1,-,3\ny,2,4,6\n'));
    expect(await studio.text('#read-error')).toMatch('sales.csv, line 2');
    await studio.click('#read-error button:text("Missing cells are written: -")');
    expect(await studio.text('#read-error')).toBe('');
    expect(await studio.text('#description')).toMatch(/^2×3 table.* 1 missing cell/);
    await studio.page.$eval('#reading', (details) => (details.open = true));
    await studio.click('#read-transpose');
    expect(await studio.text('#description')).toMatch(/^3×2 table.* 1 missing cell.*transposed/);
    await studio.choose(file('names.txt', 'first\nsecond\n'), '#read-rowNamesFile');
    expect((await table('#downloads [value=H]')).columnNames).toEqual(['first', 'second']);
  });

  test.each([
    [[file('debts.csv', '1,2\n3,-4\n')], /debts.csv, line 2.* negative/],
    [[file('a.csv', '1'), file('b.csv', '2')], /one matrix at a time/],
    [[file('torn.png', '')], /cannot decode torn.png/],
    [[file('torn.mp3', 'not a sound')], /cannot decode torn.mp3/],
    [[file('hush.wav', wav(new Int16Array(800)))], /hush.wav is silent/],
    [[file('note.txt', 'Hello there')], /note.txt: too little text/],
  ])('explains bad files and keeps the last result (%#)', async (files, message) => {
    const title = await studio.text('#title');
    await studio.choose(files);
    expect(await studio.text('#read-error')).toMatch(message);
    expect(await studio.text('#title')).toBe(title);
    expect(await studio.page.isEnabled('#downloads [value=model]')).toBe(true);
  });

  test('works from the keyboard alone', async () => {
    const { keyboard } = studio.page;
    const tabTo = async (selector: string) => {
      for (let presses = 0; presses < 40; presses++) {
        await keyboard.press('Tab');
        if (await studio.page.$(`${selector}:focus`)) return;
      }
      throw new Error(`Tab does not reach ${selector}.`);
    };
    await studio.page.focus('#choose-files');
    await tabTo('#samples [value=table]');
    await keyboard.press('Enter');
    await studio.settle();
    await tabTo('#rank');
    await keyboard.type('3\n');
    await studio.settle();
    expect(await studio.terms()).toHaveLength(3);
    await tabTo('#downloads [value=model]');
  });

  test.each(['pictures', 'sound'])('fits a phone’s screen with %s', async (kind) => {
    await studio.page.setViewportSize({ width: 360, height: 740 });
    await studio.click(`#samples [value=${kind}]`);
    expect(await studio.page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  });

  test('cannot send data to another server', async () => {
    const other = await serve('', 'hello');
    const outcomes = await studio.page.evaluate(
      (url) =>
        Promise.allSettled([
          fetch(url, { method: 'POST', body: 'data', mode: 'no-cors' }),
          Object.assign(new Image(), { src: url }).decode(),
        ]).then((all) => all.map(({ status }) => status)),
      other.url,
    );
    other.close();
    expect(outcomes).toEqual(['rejected', 'rejected']);
    expect(other.requests).toEqual([]);
    expect(studio.page.faults.splice(0).join()).toMatch('Content Security Policy');
  });
});
