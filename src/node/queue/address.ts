import { isIP } from 'node:net';

export interface Address {
  /** The server, with no user name or password: the only form that is ever shown. */
  label: string;
  options: {
    host: string;
    port: number;
    db: number;
    username?: string;
    password?: string;
    tls?: object;
  };
}

/**
 * Reads a Redis URL. Whatever is not exactly of the usual form is refused without being quoted:
 * a stray / or # in a password moves parts of it into the host, port or path.
 */
export function parseAddress(text: unknown): Address {
  const refusal = new TypeError(
    'The queue must be a URL like redis://[user:password@]host[:port][/database], or rediss:// ' +
      'for TLS. Percent-encode any / ? # or % in the password. The value is not shown, as it ' +
      'may hold one.',
  );
  if (typeof text !== 'string' || !URL.canParse(text)) throw refusal;
  const url = new URL(text);
  const wellFormed = /^rediss?:$/.test(url.protocol) && /^(\/\d*)?$/.test(url.pathname);
  if (!wellFormed || !url.hostname || /[?#]/.test(text)) throw refusal;
  const [username, password] = [url.username, url.password].map((part) => {
    try {
      return decodeURIComponent(part) || undefined;
    } catch {
      throw refusal;
    }
  });
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const port = Number(url.port || 6379);
  const db = Number(url.pathname.slice(1));
  // As for redis-cli, a lone word before the @ is the password.
  const login = password ? { username, password } : { password: username };
  return {
    label: `${url.protocol}//${url.hostname}:${port}${db ? `/${db}` : ''}`,
    options: {
      host,
      port,
      db,
      ...login,
      tls: url.protocol === 'rediss:' ? { servername: isIP(host) ? undefined : host } : undefined,
    },
  };
}

/** An error's message without the password, which a server may echo. The error itself holds it. */
export function safeMessage(error: unknown, { options: { password } }: Address): string {
  const { message, code } = Object(error) as NodeJS.ErrnoException;
  // An echo may be cut short, so the whole of it goes.
  const text = (message || code || String(error)).replace(/,? with args beginning with.*/s, '');
  return password ? text.replaceAll(password, '***') : text;
}

/** Any text, such as a mistyped command line, without what could be the login of a URL. */
export function hideUrls(text: string): string {
  return text.replace(/(rediss?:\/*)(.*@)?[^\s']*/gi, '$1…').replace(/[^\s'=]*:[^\s@]*@/g, '…@');
}
