/** The calling file's path or URL. `import.meta` and `__filename` each exist in only one of the two builds. */
export function callerFile(): string {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Error.stackTraceLimit = 2;
  Error.prepareStackTrace = (_, [, site]) => site.getFileName();
  try {
    return new Error().stack!;
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
