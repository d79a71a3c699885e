import { writeFileSync } from 'node:fs';
import { parseAddress, safeMessage } from '../../../src/node/queue/address.js';
import { CLI, closedPort, workspace } from '../../support/processes.js';

const { cli, start, path, writeCsv } = workspace();
const SURVEY = ['survey', 'tiny.csv', '--ranks', '1'];
let server: string;

beforeAll(async () => {
  writeCsv('tiny.csv', [
    [1, 2],
    [3, 4],
  ]);
  server = `127.0.0.1:${await closedPort()}`;
});

test.each([
  ['redis://example.test', 'redis://example.test:6379', { port: 6379, db: 0, password: undefined }],
  ['redis://:p%2Fw@h:1/2', 'redis://h:1/2', { db: 2, username: undefined, password: 'p/w' }],
  [
    'rediss://me:a@b@[::1]:1',
    'rediss://[::1]:1',
    { host: '::1', username: 'me', password: 'a@b', tls: {} },
  ],
  ['redis://word@h:1/', 'redis://h:1', { password: 'word' }],
])('%s is read', (url, label, options) => {
  expect(parseAddress(url)).toMatchObject({ label, options });
});

test.each([
  'redis://:hunter/2@h',
  'redis://me:12/hunter@h',
  'redis://me:12#hunter@h',
  'redis://me:12?hunter@h',
  'redis://:hunter%2@h',
  'redis://h?password=hunter',
  'redis://:hunter@h:port',
  'redis:hunter@h',
  'me:hunter@h',
  'http://:hunter@h',
  { password: 'hunter' },
])('%j is refused without being quoted', (url) => {
  expect(() => parseAddress(url)).toThrow(/^The queue must be a URL(?!.*hunter)/);
});

test("a server's echo of the password is removed", () => {
  const address = parseAddress('redis://:hunter2@h');
  const echo = "ERR unknown command 'hello', with args beginning with: '3' 'AUTH' 'hunt";
  expect(safeMessage(new Error(echo), address)).toBe("ERR unknown command 'hello'");
  expect(safeMessage(new Error('bad hunter2'), address)).toBe('bad ***');
});

test.each([
  [['worker', '--queue', 'URL'], 1, 'Cannot reach Redis at redis://SERVER (connect ECONNREFUSED'],
  [[...SURVEY, '--queue', 'URL', '--json'], 1, 'Cannot reach Redis at redis://SERVER'],
  [['worker', '--queue', 'URL/x'], 2, 'The queue must be a URL'],
  [['worker', '--queu=URL'], 2, 'unknown option'],
  [['worker', '--queu=:hunter2@SERVER'], 2, 'unknown option'],
  [['--queue=URL', 'worker'], 2, 'unknown option'],
  [['worker', 'URL'], 2, 'too many arguments'],
  [['worker', '--workers', 'URL'], 2, 'is invalid'],
  [['survey', 'URL', '--ranks', '2'], 2, 'Give the Redis URL after --queue'],
])('%j fails clearly and keeps the password', async (args, code, message) => {
  const fill = (text: string) =>
    text.replace(/URL(?=$|\/)/, 'redis://:hunter2@SERVER').replace('SERVER', server);
  const run = cli(args.map(fill), { TFJS_NMF_DEBUG: '1' });
  expect((await run.ended).code).toBe(code);
  expect(run.text()).toContain(message.replace('SERVER', server));
  expect(run.text()).not.toContain('hunter');
});

test('without the optional packages, the message says what to install', async () => {
  writeFileSync(
    path('absent.cjs'),
    `const Module = require('node:module');
    const load = Module._load;
    Module._load = (name, ...rest) => load(name === 'bullmq' ? './absent/bullmq' : name, ...rest);`,
  );
  const args = ['-r', './absent.cjs', CLI, 'worker', '--queue', `redis://${server}`];
  const { code, stderr } = await start(process.execPath, args).ended;
  expect([code, stderr]).toEqual([1, expect.stringContaining('npm install bullmq ioredis')]);
});
