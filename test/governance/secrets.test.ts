import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { personalIn, redacted } from '../../src/markdown/hazards/personal.js';
import { secretsIn, withoutSecrets } from '../../src/markdown/hazards/secrets.js';
import { SECRETS, TOKEN } from '../support/secrets.js';
import { newVault, outside, page, rulesOf, SEED } from '../support/vault.js';

const holding = (vault, text) =>
  readdirSync(vault.root, { recursive: true })
    .map(String)
    .filter(
      (name) =>
        statSync(join(vault.root, name)).isFile() &&
        readFileSync(join(vault.root, name)).includes(text),
    );

test.each(Object.entries(SECRETS))(
  'a secret is found and masked in place: %s',
  async (_, [text, secret]) => {
    for (const around of [
      `Use ${text} here.`,
      `\`\`\`\n${text}\n\`\`\``,
      `> ${text.replaceAll('\n', '\r\n> ')}`,
    ]) {
      const masked = await withoutSecrets(around);
      expect(masked).not.toContain(secret);
      expect(masked).toHaveLength(around.length);
    }
  },
);

test.each([
  'postgres://user:password@localhost/db and https://host:8080/a@b',
  'api_key: ${API_KEY}, token = "<your token>", password: changeme',
  'Commit 3f786850e387550fdab836ed7e6dc881de23001b, id 123e4567-e89b-12d3-a456-426614174000',
  `ghp_${'x'.repeat(36)} next_page_token=${TOKEN.slice(4)} SECRET_KEY = os.environ.get('KEY2')`,
  'token: getAccessTokenFromCache2() in sk-learn-compatible-estimators-and-pipelines',
])('this is no secret: %s', async (text) => expect(await secretsIn(text)).toEqual([]));

test('no write lets a secret reach the disk, and no refusal repeats it', async () => {
  const vault = await newVault();
  const before = vault.contents();
  for (const args of [
    ['new', 'note', 'Keys', '--body', TOKEN],
    ['new', 'note', TOKEN],
    ['remember', `Use ${TOKEN}`],
    ['task', 'add', 'Rotate', '--reason', TOKEN],
    ['ingest', outside('chat.txt', Buffer.from(`\ufeffUse ${TOKEN}\r\n`, 'utf16le'))],
  ]) {
    const { status, output } = vault.cli(...args);
    expect([status, output.includes(TOKEN)]).toEqual([1, false]);
    expect(output).toContain('There is a secret here');
  }
  expect(vault.cli('read', TOKEN).output).not.toContain(TOKEN);
  expect(vault.cli(`--${TOKEN}`).output).not.toContain(TOKEN);
  vault.env = { VAULT_CORRELATION_ID: TOKEN, VAULT_ACTOR: TOKEN };
  vault.cli('query', `who has ${TOKEN}`);
  expect(vault.contents()).toEqual(before);
  expect(holding(vault, TOKEN)).toEqual([]);
  vault.env = {};
  const commitSaying = (message) =>
    vault.run('git', ['commit', '--allow-empty', '-m', message]).status;
  expect([commitSaying(`Rotate ${TOKEN}`), commitSaying(`Revert ${vault.head()}`)]).toEqual([1, 0]);
});

test('the hook blocks one, reads and caches mask it, and a person can allow it', async () => {
  const vault = await newVault();
  const library = await vault.open();
  vault.addPage('keys', page('Keys', {}, `## ${TOKEN}\n\nThe tutorial uses [[${TOKEN}]].`));
  const refused = vault.commit();
  expect(refused.output).toMatch(/keys.md:12:4 error secret/);
  const shown = [
    refused.output,
    await library.read({ ref: 'keys' }),
    await library.query({ text: 'tutorial' }),
    await library.lint(),
  ];
  expect(JSON.stringify(shown)).not.toContain(TOKEN);
  expect(holding(vault, TOKEN.slice(4).toLowerCase()).concat(holding(vault, TOKEN))).toEqual([
    'wiki/concepts/keys.md',
  ]);

  const [{ id }] = (await library.scan()).findings;
  await expect(library.allow({ id, reason: 'Revoked' })).rejects.toThrow('HR-011');
  vault.env = { VAULT_ALLOW_PROTECTED: '1' };
  expect(vault.cli('allow', id, '--reason', ' ').status).toBe(2);
  expect(vault.cli('allow', id, '--reason', 'From a tutorial').status).toBe(0);
  vault.env = {};
  expect(vault.commit().status).toBe(0);
  expect((await library.read({ ref: 'keys' })).content).toContain(TOKEN);
});

test('scan finds what history alone holds, when asked', async () => {
  const vault = await newVault();
  vault.write('memory/notes/a.md', `${TOKEN}\n`);
  const commit = vault.given().head();
  vault.write('memory/notes/a.md', 'Gone.\n');
  vault.given();
  expect(vault.cli('scan').status).toBe(0);
  expect(vault.json('scan', '--history').findings).toMatchObject([
    { rule: 'secret', path: 'memory/notes/a.md', commit },
  ]);
});

test.each(['.env', 'prod.env', 'id_ed25519', 'server.pem', 'secrets/notes.md'])(
  'ingest refuses %s unread',
  async (name) => {
    const library = await (await newVault()).open();
    await expect(library.ingest({ files: [outside(name, 'Harmless.')] })).rejects.toThrow(/secret/);
  },
);

test('personal data is known by its checksum or form', async () => {
  const text =
    'Mail a.b@example.org or call +44 20 7946 0958. Card 4111 1111 1111 1111, IBAN GB82 WEST 1234 5698 7654 32, SSN 078-05-1120.';
  const vault = await newVault();
  vault.cli(
    'remember',
    `${text} 128 256 1024, ssh app@db.example.org`,
    '--reason',
    'For a@example.org',
  );
  vault.cli('query', 'b@example.org');
  vault.cli('remember', 'More');
  expect(vault.git('log', '-p', '-2')).not.toMatch(/[ab]@example/);
  expect(vault.json('recall', 'card').results[0].text).toBe(
    `${redacted(text)} 128 256 1024, ssh app@db.example.org`,
  );
  expect(redacted(text)).toBe('Mail [EMAIL] or call [PHONE]. Card [CARD], IBAN [IBAN], SSN [SSN].');
  expect(
    personalIn(
      '4111 1111 1111 1112, GB83 WEST 1234 5698 7654 32, 2026-03-01, v10.200.3000, git@host.com:a/b, icon@2x.png',
    ),
  ).toEqual([]);
});

test('redacting leaves nothing to redact', () => {
  const parts = fc.constantFrom(
    'a@example.org',
    '4111111111111111',
    '(415) 555-0132',
    'word',
    '12',
    '2026-03-01',
  );
  fc.assert(
    fc.property(fc.array(parts), (some) => personalIn(redacted(some.join(', '))).length === 0),
    SEED,
  );
});

test('each folder treats personal data by its own policy', async () => {
  const vault = await newVault();
  vault.append(
    '.vault/config.yaml',
    '\npersonal_data:\r\n  wiki: Warn\n  wiki/entities/: reject\n  memory/notes: redact\n',
  );
  const library = await vault.given().open();
  const body = 'Ask ops@example.org.';
  expect(rulesOf(await library.new({ type: 'concept', title: 'A', body }), 'warning')).toContain(
    'personal-data',
  );
  await expect(library.new({ type: 'entity', title: 'B', body })).rejects.toThrow('personal-data');
  expect(rulesOf(await library.taskAdd({ title: 'C', body }))).toEqual([]);
  const note = await library.new({ type: 'note', title: 'For ceo@example.org', body });
  expect(vault.read(note.path)).toContain('Ask [EMAIL].');
  expect(vault.git('log', '-p')).not.toContain('ceo');
  expect((await library.audit({ kind: 'redaction' })).results).toMatchObject([
    { operation: 'new', detail: 'email, email' },
  ]);
});
