// Tests see none of the machine's git settings, agent settings, identity or overrides.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

const home = realpathSync(mkdtempSync(join(tmpdir(), 'vault-test-')));
afterAll(() => rmSync(home, { recursive: true, force: true, maxRetries: 3 }));

for (const name of Object.keys(process.env)) {
  if (
    /^(GIT_|VAULT_|LOG_EDIT_ALLOWED$|XDG_|GITHUB_|GITLAB_|GL_|REMOTE_USER$|NODE_EXTRA_CA_CERTS$|CLAUDE_|CODEX_|COPILOT_)/.test(
      name,
    )
  )
    delete process.env[name];
}
Object.assign(process.env, {
  TEST_HOME: home,
  HOME: home,
  XDG_CONFIG_HOME: join(home, 'config'),
  XDG_CACHE_HOME: join(home, 'cache'),
  GIT_CONFIG_GLOBAL: join(home, '.gitconfig'),
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'Test',
  GIT_AUTHOR_EMAIL: 'test@example.com',
  GIT_COMMITTER_NAME: 'Test',
  GIT_COMMITTER_EMAIL: 'test@example.com',
});
