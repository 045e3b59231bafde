import { isUtf8 } from 'node:buffer';
import { spawn, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { initVault, openVault } from '../../src/index.js';
import { localDay } from '../../src/markdown/dates.js';
import { CLI_PATH } from '../../src/package.js';

export function day(offset = 0) {
  return localDay(new Date(Date.now() + offset * 86_400_000));
}

/** A valid page dated today. Each field is YAML as typed, and null leaves its key out. */
export function page(title, fields = {}, body = 'Some text.') {
  const standard = {
    title: JSON.stringify(title),
    type: 'concept',
    created: day(-40),
    updated: day(),
  };
  const all = { ...standard, status: 'active', tags: '[type/concept]', ...fields };
  const lines = Object.entries(all).flatMap(([key, value]) =>
    value === null ? [] : `${key}: ${value}`,
  );
  return `---\n${lines.join('\n')}\n---\n\n# ${title}\n\n${body}\n`;
}

export function scratch() {
  return fs.mkdtempSync(join(process.env.TEST_HOME, 'case-'));
}

/** A folder, with real git and the built command line to use on it. */
export class Folder {
  /** For every process that is started here. */
  env = {};
  constructor(public root = scratch()) {}

  path(path) {
    return join(this.root, path);
  }
  exists(path) {
    return fs.existsSync(this.path(path));
  }
  bytes(path) {
    return fs.readFileSync(this.path(path));
  }
  read(path) {
    return this.bytes(path).toString();
  }
  write(path, content) {
    fs.mkdirSync(dirname(this.path(path)), { recursive: true });
    fs.writeFileSync(this.path(path), content, {
      mode: String(content).startsWith('#!') ? 0o755 : 0o644,
    });
    return this.path(path);
  }
  writeAll(files) {
    for (const [path, content] of Object.entries(files)) this.write(path, content);
    return this;
  }
  append(path, text) {
    fs.appendFileSync(this.path(path), text);
  }
  replace(path, from, to) {
    const text = this.read(path);
    if (text.replace(from, to) === text) throw new Error(`${from} is not in ${path}`);
    this.write(path, text.replace(from, to));
  }
  remove(path) {
    fs.rmSync(this.path(path), { recursive: true });
  }
  /** Writes a concept page and lists it in the index, as an agent would. */
  addPage(name, content) {
    this.write(`wiki/concepts/${name}.md`, content);
    this.append('wiki/index.md', `- [[wiki/concepts/${name}.md]] — about ${name}\n`);
  }
  /** Every file outside .git and the cache, to show that nothing changed. */
  contents() {
    const names = fs.readdirSync(this.root, { recursive: true }).map(String).sort();
    const files = names.filter(
      (name) =>
        !/(^|\/)(\.git|\.vault\/cache)(\/|$)/.test(name) && fs.lstatSync(this.path(name)).isFile(),
    );
    return Object.fromEntries(
      files.map((name) => [
        name,
        this.bytes(name).toString(isUtf8(this.bytes(name)) ? 'utf8' : 'hex'),
      ]),
    );
  }

  run(program, args, { env = {}, input = '' } = {}) {
    const options = {
      cwd: this.root,
      env: { ...process.env, ...this.env, ...env },
      input,
      maxBuffer: 1e9,
    };
    const { status, stdout, stderr } = spawnSync(program, args, { ...options, encoding: 'utf8' });
    return { status, stdout, stderr, output: stdout + stderr };
  }
  cli(...args) {
    return this.run(process.execPath, [CLI_PATH, ...args]);
  }
  json(...args) {
    return JSON.parse(this.cli(...args, '--json').stdout);
  }
  /** Like `cli`, but without waiting, so that several can run at once. */
  start(args, env = {}, input = '') {
    const child = spawn(process.execPath, [CLI_PATH, ...args], {
      cwd: this.root,
      env: { ...process.env, ...this.env, ...env },
    });
    child.stdin.end(input);
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (chunk) => (output += chunk));
    return new Promise<{ status; signal; output }>((done) =>
      child.on('close', (status, signal) => done({ status, signal, output })),
    );
  }
  open() {
    return openVault(this.root);
  }

  git(...args) {
    const { status, stdout, output } = this.run('git', args);
    if (status !== 0) throw new Error(`git ${args.join(' ')}: ${output}`);
    return stdout.trimEnd();
  }
  /** Commits what is staged, through the hooks. */
  commitStaged(args = [], env = {}) {
    return this.run('git', ['commit', '-m', 'Change', ...args], { env });
  }
  commit(env = {}) {
    this.git('add', '-A');
    return this.commitStaged([], env);
  }
  /** Commits everything past the hooks: the history that a test starts from. */
  given(...args) {
    this.git('add', '-A');
    this.git('commit', '--no-verify', '-qm', 'Given', ...args);
    return this;
  }
  head() {
    return this.git('rev-parse', 'HEAD');
  }
  dirty() {
    return this.git('status', '--porcelain', '-uall');
  }
  copy() {
    const copy = new Folder();
    fs.cpSync(this.root, copy.root, {
      recursive: true,
      preserveTimestamps: true,
      verbatimSymlinks: true,
    });
    return copy;
  }
  clone(...args) {
    const clone = new Folder();
    clone.git('clone', '-q', ...args, `file://${this.root}`, '.');
    return clone;
  }
}

let fresh: Folder | undefined;

/** A vault as `init` leaves it, with its hooks installed. */
export async function newVault() {
  if (!fresh?.exists('.vault')) {
    fresh = new Folder();
    await initVault(fresh.root);
  }
  return fresh.copy();
}

/** A bare repository that holds a vault, and clones of it with their hooks installed. */
export async function sharedVault(count, origin?: Folder) {
  const server = (origin ?? (await newVault())).clone('--bare');
  const clones = Array.from({ length: count }, () => server.clone());
  for (const clone of clones) await (await clone.open()).initHooks();
  return [server, ...clones];
}

/** Gives these folders one user, with a home and a registry of their own. Returns that home. */
export function oneUser(...folders: Folder[]) {
  const home = new Folder();
  const env = { HOME: home.root, XDG_CONFIG_HOME: home.path('.config'), XDG_CACHE_HOME: scratch() };
  for (const folder of [home, ...folders]) folder.env = env;
  return home;
}

export function codeRepository(remote?) {
  const code = new Folder().writeAll({ 'src/deep/main.ts': 'export {};\n' });
  code.git('init', '-q');
  if (remote) code.git('remote', 'add', 'origin', remote);
  return code.given();
}

/** A file outside any vault. */
export function outside(name, content) {
  return new Folder().write(name, content);
}

export function rulesOf({ findings }, severity?) {
  return findings
    .filter((finding) => !severity || finding.severity === severity)
    .map(({ rule }) => rule);
}

export const SEED = { seed: 20_260_315, numRuns: 200 };
