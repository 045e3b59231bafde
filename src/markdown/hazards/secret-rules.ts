// secretlint's recommended rules, and patterns of our own for what they leave out.
import { rules } from '@secretlint/secretlint-rule-preset-recommend';
import { apart, type Stretch } from './hazard.js';

interface Reported {
  message: string;
  range: [number, number];
}

interface ScannerRule {
  meta: { id: string };
  create(context: object, options: object): { file(source: object): void };
}

/** Comments in a page may not switch rules off, and the gcp rule reads files by name. */
const LEFT_OUT = /filter-comments|gcp/;
/** These match a whole address. Ours take only its password, and know more placeholders. */
const OURS_INSTEAD = /basicauth|database-connection-string/;

/** secretlint's own engine needs a file and works asynchronously. The rules need only this much. */
function bySecretlint(content: string): Stretch[] {
  const found: Stretch[] = [];
  for (const rule of rules as unknown as ScannerRule[]) {
    const { id } = rule.meta;
    if (LEFT_OUT.test(id) || OURS_INSTEAD.test(id)) continue;
    const name = id.slice(id.indexOf('rule-') + 5);
    const report = ({ message, range: [start, end] }: Reported): void => {
      if (message === 'AWSAccountID') return;
      // That rule's range has the key's length, but starts at the key's name.
      const key =
        message === 'AWSSecretAccessKey' &&
        /[:=>]\s*["']?([\w/+=]{40})/d.exec(content.slice(start, start + 200));
      const [from, to] = (key && key.indices?.[1]) || [0, end - start];
      const what = name === 'privatekey' ? 'private key' : `${name} credential`;
      if (!/x{8}|X{8}|0{12}/.test(content.slice(start + from, start + to)))
        found.push({ what, start: start + from, end: start + to });
    };
    const context = { report, createTranslator: () => (message: string) => message };
    rule
      .create(context, { enableIDScanRule: true })
      .file({ content, filePath: 'page.md', ext: '.md' });
  }
  return found;
}

const PLACEHOLDER =
  /^(\W+|[$%<{[(\\].*|x{3,}|(my|your|the|db|user|some)?[_-]?(pass(word|wd)?|pwd?|secret|token)|postgres|root|admin|guest|test|bar|none|null|true|false)$|example|changeme|placeholder|redacted|your[_-]|_here|x{6}|•|\.\.\.|…|\*\*\*/i;

function isReal(value: string): boolean {
  return !PLACEHOLDER.test(value) && !/^[A-Z_]+$/.test(value);
}

/** Words and names have long runs of one kind of character. A key does not. */
function isRandom(value: string): boolean {
  const runs = value.match(/[A-Z]?[a-z]+|[A-Z]+|\d+/g) ?? [];
  return (
    isReal(value) && /\d/.test(value) && /[a-z]/i.test(value) && runs.length * 3.2 > value.length
  );
}

function isWebToken(value: string): boolean {
  return /^\{.*"alg"/s.test(Buffer.from(value.split('.')[0] ?? '', 'base64url').toString());
}

/** The first group is the secret. */
const PATTERNS: [what: string, pattern: RegExp, isSecret?: (value: string) => boolean][] = [
  ['JSON web token', /(?<![\w-])(eyJ[\w-]{8,4000}\.[\w-]{2,20000}\.[\w-]{8,2000})/dg, isWebToken],
  [
    'private key',
    /-----BEGIN [A-Z ]{0,20}PRIVATE KEY[A-Z ]{0,10}-----(?:[\s>"',]|\\[nr]|[\w-]{1,20}: .{0,80}\n){0,40}([\w+/=]{32}(?:[\w+/=]|(?:[\s>]|\\[nr]){1,20}(?=[\w+/=]{32}|[\w+/=]{1,32}(?:[\s>]|\\[nr]){0,20}-----)){0,20000})/dg,
  ],
  ['password in an address', /:\/\/[^\s/:@]{0,100}:(?!\d+[/?#])([^\s/]{1,200})@[\w[.-]/dg, isReal],
  [
    'password in a connection string',
    /\b(?:password|pwd)=(?<=(?:\b(?:server|host|data source|user id|uid|dbname)=|jdbc:)[^\n]{1,300})["']?([^\s;&"'`]{3,200})/dgi,
    isReal,
  ],
  ['Google API key', /\b(AIza[\w-]{35})(?![\w-])/dg, isReal],
  ['API key', /(?<![\w-])(sk-[\w-]{32,300})/dg, isRandom],
  [
    'vendor token',
    /(?<![a-z\d])((?:gh[pousr]\\?_|github\\?_pat\\?_|whsec\\?_|GOCSPX-|ya29\.|pypi-AgE|do[opr]\\?_v1\\?_|ATATT3|AGE-SECRET-KEY-1|\d{8,10}:AA)[\w=-]{24,1000})/dgi,
    isReal,
  ],
  ['webhook', /discord(?:app)?\.com\/api\/webhooks\/\d{15,22}\/([\w-]{40,100})/dg, isReal],
  ['signature in an address', /[?&]sig=([\w%+/=]{40,200})/dg, isRandom],
  [
    'private key',
    /(LS0tLS1CRUdJTi[\w+/=]{100,20000})/dg,
    (value) => Buffer.from(value.slice(0, 80), 'base64').includes('PRIVATE KEY'),
  ],
  [
    'password in a header',
    /\bAuthorization["']?: *["']?Basic ([\w+/=]{12,400})/dgi,
    (value) =>
      isReal(/^[ -~]+:([ -~]+)$/.exec(Buffer.from(value, 'base64').toString())?.[1] ?? 'none'),
  ],
  [
    'password in a command',
    /\bcurl [^\n]{0,200}?(?:-u|--user) ?["']?[\w.@-]{1,60}:([^\s"'`]{6,200})/dg,
    isReal,
  ],
  [
    'password in a connection string',
    /(?<![\w/])(?:\w{1,60}:|oracle:thin:\w{1,60}\/)([^\s:@/]{6,200})@(?:tcp\(|(?<=oracle:thin:\S+))/dg,
    isReal,
  ],
  [
    'password',
    /\b[A-Z_]{0,40}(?:PASSWORD|PASSWD|SECRET|SECRET_KEY) ?= ?["']?([^\s"'`]{10,200})/dg,
    (value) =>
      isReal(value) &&
      /\d/.test(value) &&
      /[a-z]/i.test(value) &&
      !/^[\w.]+[([]|^\w+(\.\w+)+\W?$|^[~./]|:\/\/|^[a-z\d]+([_-][a-z\d]+)+$/.test(value),
  ],
  ['bearer token', /\bBearer ([\w.~+/=-]{20,2000})/dg, isRandom],
  [
    'key or token',
    /(?:secret|(?<!(?:page|next|continuation|cursor|sync)_?)token|passw(?:or)?d|(?:api|access|account|private|secret|auth)[_ -]?key)\\?["'`*]{0,2} {0,20}[:=|]\*{0,2} ?\\?["'`]?([\w+/=-]{16,300})(?![\w(+/=-])/dgi,
    isRandom,
  ],
];

export function findSecrets(text: string): Stretch[] {
  const own = PATTERNS.flatMap(([what, pattern, isSecret = () => true]) =>
    [...text.matchAll(pattern)].flatMap(({ 1: value = '', indices }) => {
      const [start = 0, end = 0] = indices?.[1] ?? [];
      return isSecret(value) ? { what, start, end } : [];
    }),
  );
  return apart([...bySecretlint(text), ...own]);
}
