// Things shaped like secrets, put together when the test runs.
const noise = (length, alphabet = 'aB3dE6gH9jK2mN5pQ8sT1vW4yZ7') =>
  Array.from({ length }, (_, at) => alphabet[(at * 7) % alphabet.length]).join('');
const base64 = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
const armour = (edge) => `-----${edge} RSA ${'PRIVATE'} KEY-----`;

export const TOKEN = ['ghp', noise(36)].join('_');

/** The text as it would stand in a page, and the part of it that is secret. */
export const SECRETS = {
  github: [`token ${TOKEN}`, TOKEN],
  slack: [['xoxb', '2471938564', '5839201746385', noise(24)].join('-'), noise(24)],
  jwt: [[base64({ alg: 'HS256' }), base64({ sub: 'a' }), noise(43)].join('.'), noise(43)],
  'private key': [
    [armour('BEGIN'), `MII${noise(61)}`, noise(64), armour('END')].join('\n'),
    noise(61),
  ],
  address: [`mongodb+srv://app:${noise(12)}@db.internal/orders`, noise(12)],
  'connection string': [`Server=db;User Id=app;${'Password'}=${noise(14)};`, noise(14)],
  italic: [`_${TOKEN}_`, TOKEN],
  escaped: [TOKEN.replace('_', '\\_'), noise(36)],
  table: [`| API key | ${noise(32)} |`, noise(32)],
  punctuated: [`DB_${'PASSWORD'}=${noise(6)}!#${noise(6)}`, `${noise(6)}!#`],
  header: [`Authorization: ${'Basic'} ${btoa(`app:${noise(12)}`)}`, btoa(`app:${noise(12)}`)],
  curl: [`curl -u ${['admin', noise(12)].join(':')} https://host.internal`, noise(12)],
  mysql: [`app:${noise(12)}@${'tcp'}(db.internal:3306)/x`, noise(12)],
  webhook: [['whsec', noise(32)].join('_'), noise(32)],
  assignment: [`${'api'}_key = "${noise(32)}"`, noise(32)],
};
