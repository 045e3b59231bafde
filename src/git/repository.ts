import { isAbsolute, relative, resolve } from 'node:path';
import { VaultError } from '../errors.js';
import { BlobReader } from './blobs.js';
import { attempt, gitFailure, type Outcome, type Place, type RunOptions } from './run.js';

export type HashAlgorithm = 'sha1' | 'sha256';

interface Location {
  top: string;
  gitDirectory: string;
  commonDirectory: string;
  hooksDirectory: string;
  indexFile: string;
  algorithm: HashAlgorithm;
  /** The vault's folder within the repository: empty, or ending in a slash. */
  prefix: string;
}

// A hook inherits these from git. They would aim our commands at the hook's repository and folder.
const INHERITED =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|PREFIX|COMMON_DIR|(GLOB|NOGLOB|ICASE)_PATHSPECS)$/;

export function placeAt(cwd: string): Place {
  const kept = Object.entries(process.env).filter(([name]) => !INHERITED.test(name));
  // A replacement object could make a commit look like another to the rules.
  return { cwd, env: { ...Object.fromEntries(kept), GIT_NO_REPLACE_OBJECTS: '1' } };
}

/** The git repository around one vault. Commands run at its top, with literal paths. */
export class Repository {
  readonly blobs: BlobReader;

  constructor(
    readonly location: Location,
    readonly place: Place,
  ) {
    this.blobs = new BlobReader(place);
  }

  /** Undefined when the folder is in no work tree. */
  static async around(folder: string): Promise<Repository | undefined> {
    const place = placeAt(folder);
    const { GIT_DIR, GIT_WORK_TREE, GIT_INDEX_FILE } = process.env;
    if (GIT_DIR && GIT_WORK_TREE && isInside(resolve(GIT_WORK_TREE), folder)) {
      Object.assign(place.env, {
        GIT_DIR: resolve(GIT_DIR),
        GIT_WORK_TREE: resolve(GIT_WORK_TREE),
      });
    }
    const args = ['rev-parse', '--show-toplevel', '--absolute-git-dir', '--git-common-dir'];
    args.push('--git-path', 'hooks', '--show-object-format', '--show-prefix');
    const { ok, stdout, stderr } = await attempt(place, 'git', args, { env: { LC_ALL: 'C' } });
    if (!ok && /not a git repository \(or any|must be run in a work tree/.test(stderr))
      return undefined;
    if (!ok) throw gitFailure(args, stderr);

    const [top = '', own = '', common = '', hooks = '', format, prefix = ''] = stdout
      .toString()
      .split('\n');
    const gitDirectory = resolve(own);
    const given = GIT_INDEX_FILE && resolve(top, GIT_INDEX_FILE);
    const ours = given && (isInside(gitDirectory, given) || !/[\\/]\.git[\\/]/.test(given));
    const location: Location = {
      top: resolve(top),
      gitDirectory,
      commonDirectory: resolve(folder, common),
      hooksDirectory: resolve(folder, hooks),
      indexFile: ours ? given : resolve(gitDirectory, 'index'),
      algorithm: format === 'sha256' ? 'sha256' : 'sha1',
      prefix,
    };
    if (ours) place.env.GIT_INDEX_FILE = given;
    return new Repository(location, { cwd: top, env: place.env });
  }

  /** A repository on a server, which has no work tree. */
  static async bare(folder: string): Promise<Repository> {
    const place = placeAt(folder);
    place.env.GIT_DIR = folder;
    const args = [
      'rev-parse',
      '--is-bare-repository',
      '--git-path',
      'hooks',
      '--show-object-format',
    ];
    const [bare, hooks = '', format] = (await attempt(place, 'git', args)).stdout
      .toString()
      .split('\n');
    if (bare !== 'true')
      throw new VaultError(
        'invalid_input',
        `${folder} is not a bare repository. Make one with \`git init --bare\`, and run this in it.`,
      );
    const folders = {
      top: folder,
      gitDirectory: folder,
      commonDirectory: folder,
      hooksDirectory: resolve(folder, hooks),
    };
    return new Repository(
      { ...folders, indexFile: '', algorithm: format === 'sha256' ? 'sha256' : 'sha1', prefix: '' },
      place,
    );
  }

  /** Limits a command to the vault's folder. */
  get pathspec(): string[] {
    return this.location.prefix ? ['--', this.location.prefix] : [];
  }

  attempt(args: readonly string[], options: RunOptions = {}): Promise<Outcome> {
    const env = { GIT_LITERAL_PATHSPECS: '1', GIT_OPTIONAL_LOCKS: '0', ...options.env };
    return attempt(this.place, 'git', args, { ...options, env });
  }

  async run(args: readonly string[], options?: RunOptions): Promise<string> {
    const { ok, stdout, stderr } = await this.attempt(args, options);
    if (!ok) throw gitFailure(args, stderr);
    return stdout.toString();
  }

  /** The trimmed output, or undefined when git says no. */
  async ask(args: readonly string[], options?: RunOptions): Promise<string | undefined> {
    const { ok, stdout } = await this.attempt(args, options);
    return ok ? stdout.toString().trim() : undefined;
  }

  commitId(revision: string): Promise<string | undefined> {
    return this.ask([
      'rev-parse',
      '--verify',
      '--quiet',
      '--end-of-options',
      `${revision}^{commit}`,
    ]);
  }

  /** Undefined before the first commit. */
  head(): Promise<string | undefined> {
    return this.commitId('HEAD');
  }
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return !/^\.\.([\\/]|$)/.test(way) && !isAbsolute(way);
}
