const WORD = /[\p{L}\p{N}][\p{L}\p{M}\p{N}]*(?:'\p{L}[\p{L}\p{M}\p{N}]*)*/gu;
const FROM_LETTER = /\p{L}[\p{L}\p{M}\p{N}]*(?:'\p{L}+)*/gu;
const UNSPACED =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
/** Soft hyphens, joiners and direction marks stand inside words. A zero-width space parts them. */
const INVISIBLE = /(?!\u200b)\p{Default_Ignorable_Code_Point}/gu;

/** English words that say nothing of a text's subject. */
export const STOP_WORDS = new Set(
  `about above after again against all almost along already also although always am among an and
  another any anyone anything are around as at be because been before being below between both but
  by can cannot could did do does doing done down during each either else enough even ever every few
  for from further get gets got had has have having he her here hers herself him himself his how
  however if in into is it its itself just least less let like many may me might more most much must
  my myself neither never no nor not now of off often on once one only onto or other others our ours
  out over own per perhaps quite rather really said same say says shall she should since so some
  something still such than that the their theirs them themselves then there therefore these they
  this those though through thus to too under until up upon us very via was we well were what when
  where whether which while who whom whose why will with within without would yes yet you your yours
  yourself`.split(/\s+/),
);

/** A French or Italian article, pronoun or preposition that has lost its vowel to the next word. */
const ELISION =
  /^([cdjlmnstv]|gl|un|(d[ae]|a|ne|su|co|que|be)ll|quest|(jus|lors|puis|quoi|quel|pres)?qu)'(?=[aeiouyhàâèéêëìîïòôùûæœ])/;

/** The edition of the rules for words that new recipes get. One that names none has the first. */
export const EDITION = 2;

/** Saved vocabularies hold what these gave, so a change to the rules needs a new edition. */
export const EDITIONS = {
  1: (text: string) => split(fold(text).match(FROM_LETTER) ?? []),
  2(text: string) {
    // NFKC would spell out signs such as ™, and join them to their word.
    const runs = fold(text.replace(/\p{So}/gu, ' ')).match(WORD) ?? [];
    return split(runs.map((run) => run.replace(ELISION, ''))).filter((word) => /\p{L}/u.test(word));
  },
};

/** The words of a text, in lower case, without endings such as 's or beginnings such as l'. */
export const wordsOf = (text: string): string[] => EDITIONS[EDITION](text);

function split(runs: string[]): string[] {
  return runs.flatMap((word) => {
    if (UNSPACED.test(word)) return segment(word);
    const stem = word.endsWith("n't") ? '' : word.replace(/'(s|m|d|ll|re|ve)$/, '');
    // A lone letter says nothing, but one Korean syllable is often a word.
    return stem.length > 1 || /\p{sc=Hangul}/u.test(stem) ? stem : [];
  });
}

/** One spelling for what looks the same. */
function fold(text: string): string {
  return (
    text
      .replace(INVISIBLE, '')
      .replace(/[’´]/g, "'")
      .normalize('NFKC')
      // NFKC takes apart a Thai and a Lao vowel, which the segmenter's dictionaries have whole.
      .replaceAll('\u0e4d\u0e32', '\u0e33')
      .replaceAll('\u0ecd\u0eb2', '\u0eb3')
      .replaceAll('İ', 'i')
      .toLowerCase()
  );
}

let segmenter: Intl.Segmenter | undefined;

function segment(run: string): string[] {
  segmenter ??= new Intl.Segmenter(undefined, { granularity: 'word' });
  return Array.from(segmenter.segment(run), ({ segment }) => segment);
}
