export const REDACTED = '[redacted]';

const SECRET_WORDS = [
  'pass(?:word|wd|phrase)',
  '(?<![a-z])(?:pwd|pass|jwt|auth)(?![a-z_-])',
  'secret',
  'token',
  'cookie',
  'authorization',
  'credential',
  'signature',
  'session[-_.]?id',
  '(?:api|access|private|auth)[-_.]?key',
];

/** The short words again, where a capital letter starts them, as in `dbPass`. */
const CAMEL_CASE_WORD = '(?<=[a-z])(?:Pwd|PWD|Pass|Jwt|JWT|Auth)(?![a-zA-Z_-])';
const CAMEL_CASE_KEY = new RegExp(CAMEL_CASE_WORD);

/** A header's value has spaces and semicolons in it, so it runs to the end of its line. */
const WHOLE_LINE_KEY = /cookie|authorization/i;

const KEY_END = String.raw`[\w-]{0,30}\]?\\?["']?[ \t]{0,3}(?:=>|[:=])[ \t]{0,3}`;
/** Also padded into columns, or URL-encoded. */
const LOOSE_KEY_END = String.raw`[\w-]{0,30}(?:\]|%5[Dd])?\\?["']?[ \t]{0,40}(?:=>|[:=]|%3[Dd])[ \t]{0,40}`;
const CAMEL_CASE_ASSIGNMENT = new RegExp(CAMEL_CASE_WORD + LOOSE_KEY_END, 'g');
const TAG_END = String.raw`[\w-]{0,30}(?: [^<>]{0,300})?>`;
const ELEMENT_TEXT = String.raw`(?:<!\[CDATA\[)?[^<]+(?=</)`;
const QUOTED = /\\".*?(?:\\"|$)|"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?/sy;
const REST_OF_LINE = /[^\r\n]+/y;
const WORD = /(?:(?:Bearer|Basic) )?[^\s&,;"'})]+/y;

const SCHEME_AND_TOKEN = /\b([Bb]earer|Basic) (?![a-z]{1,15}\b(?![.~+/=-]\w))[\w.~+/=-]{6,}/g;
const URL_PASSWORD = /(:\/\/[^\s:/@]{0,200}:)[^\s/]{1,500}@/g;
const JSON_WEB_TOKEN = /(?<![\w-])eyJ[\w-]{8,}\.[\w-]{4,}\.[\w-]*/g;

/** Text with none of these, as most is, can hold nothing that the patterns above match. */
const MAY_HOLD_SECRET = /[:=]|%3[Dd]|<\/|earer |Basic |eyJ/;
const MOST_KEYS_REMEMBERED = 1000;

/** Redaction looks this far past a cut, so that a secret which straddles it is still recognised. */
const LOOK_AHEAD = 1024;

/** Cuts text to `limit` characters. It is copied, as a slice, ours or the app's, keeps its whole original alive. */
export function truncate(text: string, limit: number): string {
  // To slice a joined string, V8 first copies it.
  return text.length <= limit ? ` ${text}`.slice(1) : Buffer.from(`${text.slice(0, limit - 1)}…`).toString();
}

function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
}

/** The list or object that starts at `start`, with all that is nested in it; the rest if it never closes. */
function bracketedAt(text: string, start: number): string | undefined {
  const [opening, closing] = text[start] === '[' ? '[]' : '{}';
  if (text[start] !== opening) return undefined;
  let end = start;
  let depth = 0;
  do {
    const token = matchAt(QUOTED, text, end) ?? text.charAt(end);
    if (token === opening) depth++;
    if (token === closing) depth--;
    end += token.length;
  } while (depth > 0 && end < text.length);
  return text.slice(start, end);
}

/** Covers `password=x`, `"token": "x"` and `Cookie: x`. */
function scrubAssignments(text: string, assignment: RegExp): string {
  let result = '';
  let copied = 0;
  assignment.lastIndex = 0;
  for (let key = assignment.exec(text); key; key = assignment.exec(text)) {
    const start = assignment.lastIndex;
    const quoted = matchAt(QUOTED, text, start);
    const bare = WHOLE_LINE_KEY.test(key[0]) ? REST_OF_LINE : WORD;
    const value = quoted ?? bracketedAt(text, start) ?? matchAt(bare, text, start);
    if (!value) continue;
    const quote = quoted ? (/^\\?./.exec(quoted)?.[0] ?? '') : '';
    result += `${text.slice(copied, start)}${quote}${REDACTED}${quote}`;
    copied = assignment.lastIndex = start + value.length;
  }
  return result + text.slice(copied);
}

/** Knows which names hold secrets, and removes their values from text. */
export class Secrets {
  private readonly key: RegExp;
  private readonly assignment: RegExp;
  private readonly looseAssignment: RegExp;
  private readonly element: RegExp;
  private readonly verdicts = new Map<string, boolean>();

  constructor(moreKeys: readonly string[] = []) {
    const escaped = moreKeys.map((key) => key.replace(/[^\w]/g, '\\$&'));
    const words = [...SECRET_WORDS, ...escaped].join('|');
    this.key = new RegExp(words, 'i');
    this.assignment = new RegExp(`(?:${words})${KEY_END}`, 'gi');
    this.looseAssignment = new RegExp(`(?:${words})${LOOSE_KEY_END}`, 'gi');
    this.element = new RegExp(String.raw`(<[\w:.-]{0,30}?(?:${words})${TAG_END})${ELEMENT_TEXT}`, 'gi');
  }

  /** Whether the value under this key must go. Counts such as `input_tokens` stay. */
  hides(key: string, value?: unknown): boolean {
    let isSecret = this.verdicts.get(key);
    if (isSecret === undefined) {
      isSecret = this.key.test(key) || CAMEL_CASE_KEY.test(key);
      if (this.verdicts.size < MOST_KEYS_REMEMBERED && key.length <= 64) this.verdicts.set(key, isSecret);
    }
    return isSecret && !(typeof value === 'number' && /tokens$/i.test(key));
  }

  /** The text without its secrets, and at most `limit` characters long. */
  scrub(text: string, limit: number): string {
    if (text.length <= limit && !MAY_HOLD_SECRET.test(text)) return truncate(text, limit);
    const scrubbed = scrubAssignments(truncate(text, limit + LOOK_AHEAD), this.assignment)
      .replace(this.element, `$1${REDACTED}`)
      .replace(SCHEME_AND_TOKEN, `$1 ${REDACTED}`)
      .replace(URL_PASSWORD, `$1${REDACTED}@`)
      .replace(JSON_WEB_TOKEN, REDACTED);
    // Last, because what these take for a value may be the mark of another secret.
    return truncate([this.looseAssignment, CAMEL_CASE_ASSIGNMENT].reduce(scrubAssignments, scrubbed), limit);
  }
}
