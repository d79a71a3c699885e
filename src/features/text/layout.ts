/** The reading options that apply to a table of text. */
export const COLUMN_LAYOUT = ['header', 'skipRows', 'delimiter', 'variable', 'encoding'] as const;
