/** Tests that are never true in a browser. Saying so lets the code behind them go. */
const ONLY_IN_NODE = /(?<!function )\b(inNode\(\)|process\.platform === 'linux')/g;

/** The command line's help, in src/options/table.ts. */
const FLAG_HELP = /^ +flag: \[.*\],$|(?<=const flag = )\[.*\](?=( as const)?;$)/gm;

/** A module's source without what only Node runs. */
export const forBrowser = (text) =>
  text
    .replace(ONLY_IN_NODE, 'false')
    .replace(FLAG_HELP, (help) => (help.endsWith(',') ? '' : '[]'));
