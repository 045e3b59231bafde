import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Powers } from '../operations/membership.js';
import { perform, type Session } from '../operations/perform.js';
import { vocabulary, type Vocabulary } from '../operations/vocabulary.js';
import { statedActor } from '../vault/actor.js';
import { statOf } from '../vault/disk.js';
import { CONFIG, SCHEMAS } from '../vault/layout.js';
import { existingFolder, folderOfVault, projectOrGlobal } from '../vault/locate.js';
import {
  findRegistered,
  GLOBAL,
  loadRegistry,
  PROJECT,
  requireRegistered,
} from '../vault/registry.js';
import { Workspace } from '../vault/workspace.js';
import { actionsOf, type Offered } from './actions.js';
import { definitionOf, type Definition } from './definitions.js';
import { TOOLS, type ToolPlan } from './tools.js';

const MOST_BYTES = 16_000;

/** The tools that one server offers on one vault. */
export class Offer {
  private readonly tools: readonly ToolPlan[];
  private described?: { root: string; stamp: string };

  constructor(
    readonly session: Session,
    readOnly: boolean,
    readonly actor: string | undefined,
    /** Of a server's member. */
    private readonly powers?: Powers,
  ) {
    this.tools = TOOLS.filter(({ effect }) => effect === 'reads' || !readOnly);
  }

  actionsOf(name: string): Offered[] | undefined {
    const tool = this.tools.find((one) => one.name === name);
    return tool && actionsOf(tool, true, this.powers);
  }

  /** A vault with a broken config still gets its tools, and each call says what is wrong. */
  async definitions(): Promise<Definition[]> {
    const known = await perform(vocabulary, {}, this.session).catch(() => undefined);
    const root = known?.workspace.root;
    this.described = root === undefined ? undefined : { root, stamp: settingsStamp(root) };
    const { all } = loadRegistry();
    const others = all.filter(
      (one) =>
        one.path !== root &&
        (this.session.reach?.some((name) => findRegistered(all, name) === one) ?? true),
    );
    const vaults = others.map(({ name }) => name);
    const describe = (words?: Vocabulary, names?: string[]): Definition[] =>
      this.tools.map((tool) =>
        definitionOf(tool, actionsOf(tool, vaults.length > 0, this.powers), words, names),
      );
    // Lists of choices give way to the budget. A wrong call is told the choices anyway.
    for (const names of [[PROJECT, ...vaults], undefined]) {
      const definitions = describe(known?.result, names);
      if (Buffer.byteLength(JSON.stringify(definitions)) < MOST_BYTES) return definitions;
    }
    return describe();
  }

  /** True, once, after the settings behind the definitions have changed. */
  isOutdated(): boolean {
    const { described } = this;
    if (!described || described.stamp === settingsStamp(described.root)) return false;
    this.described = undefined;
    return true;
  }
}

function settingsStamp(root: string): string {
  const folder = join(root, SCHEMAS);
  const schemas = statOf(folder)?.isDirectory() ? readdirSync(folder) : [];
  return [join(root, CONFIG), ...schemas.map((name) => join(folder, name))]
    .map((file) => `${file} ${statOf(file)?.mtimeMs ?? ''}`)
    .join();
}

export interface McpRequest {
  readOnly?: boolean;
  agent?: string;
  actor?: string;
  with?: string[];
  vault?: string;
}

export async function offerFor(place: Session, request: McpRequest): Promise<Offer> {
  const { all } = loadRegistry();
  const { vault = PROJECT, with: others = [] } = request;
  for (const name of others) requireRegistered(all, name);
  const folder =
    vault === PROJECT
      ? await projectOrGlobal(existingFolder(place.folder), all)
      : folderOfVault(requireRegistered(all, vault));
  const workspace = await Workspace.open(folder);
  const session: Session = {
    folder,
    cwd: place.cwd,
    confined: true,
    reach: [GLOBAL, ...others, ...(workspace.registered ? [workspace.name] : [])],
    caches: new Map(),
    watches: new Map(),
  };
  const actor = request.actor ?? process.env.VAULT_ACTOR ?? request.agent ?? statedActor(undefined);
  const canWrite =
    !workspace.readOnly ||
    session.reach?.some((name) => findRegistered(all, name)?.access === 'write');
  return new Offer({ ...session, actor }, request.readOnly === true || !canWrite, actor);
}
