import { remembered } from '../collections.js';
import { VaultError } from '../errors.js';
import { Listing } from '../git/listing.js';
import { MODES } from '../git/trees.js';
import { timeText } from '../markdown/dates.js';
import { decode, isBinary } from '../markdown/encoding.js';
import { redacted } from '../markdown/hazards/personal.js';
import { toLineFeeds } from '../markdown/position.js';
import { applySplices, editBytes, type Splice } from '../markdown/splice.js';
import { inRaw, isLog } from '../vault/layout.js';
import type { Page } from '../vault/page.js';
import { loadPolicy, type Policy } from '../vault/policy.js';
import { toRedact, treatmentOf } from '../vault/safeguards.js';
import {
  EMPTY_SNAPSHOT,
  entryOf,
  idOfBytes,
  isRegular,
  withWrites,
  type Content,
} from '../vault/snapshot.js';
import { View } from '../vault/view.js';

const relinks = new WeakSet<Content>();
const times = new WeakMap<View, string>();

/** Edits laid over one version of the vault. Nothing here touches the disk. */
export class Draft {
  readonly writes = new Map<string, Content | undefined>();
  /** The blob id that each file had when it was read, to notice an edit made meanwhile. */
  readonly seen = new Map<string, string>();
  /** The kinds of personal data that were taken out of what was written. */
  readonly redactions: string[] = [];
  private current?: View;
  private ownPolicy?: Policy;

  constructor(
    readonly base: View,
    readonly day: string,
    /** The last commit. */
    readonly head: View,
    /** The edits are being committed, though perhaps through another draft. */
    readonly committing: boolean,
  ) {}

  /** The same for every draft of one write, so that the versions of a page stay alike. */
  get time(): string {
    return remembered(times, this.head, timeText);
  }

  get policy(): Policy {
    return this.ownPolicy ?? this.base.policy;
  }

  /** For a draft that has changed .vault/, and goes on under its own rules. */
  async reloadPolicy(): Promise<void> {
    this.ownPolicy = await loadPolicy(this.view.snapshot, this.base.cache);
    this.current = undefined;
  }

  /** The vault with the edits so far. */
  get view(): View {
    if (this.writes.size === 0) return this.base;
    return (this.current ??= new View(
      withWrites(this.base.snapshot, this.writes),
      this.policy,
      this.base.cache,
    ));
  }

  has(path: string): boolean {
    return this.writes.has(path) ? this.writes.get(path) !== undefined : this.base.files.has(path);
  }

  async read(path: string): Promise<Buffer> {
    if (this.writes.has(path)) return this.writes.get(path)?.bytes ?? EMPTY_SNAPSHOT.read(path);
    this.seen.set(path, entryOf(this.base, path).id);
    return this.base.snapshot.read(path);
  }

  /** Decoded, with line feeds for line ends. */
  async text(path: string): Promise<string> {
    return toLineFeeds(decode(await this.read(path)).text);
  }

  /** Cheaper than `view.page`, which first lists the whole vault again. */
  page(path: string): Promise<Page> {
    if (!this.writes.has(path)) return this.base.page(path);
    const alone = withWrites(
      { ...this.base.snapshot, files: Listing.EMPTY },
      new Map([[path, this.writes.get(path)]]),
    );
    return new View(alone, this.policy, this.base.cache).page(path);
  }

  put(path: string, content: string | Buffer, mode?: string): void {
    const old = this.base.files.get(path);
    const kept = this.writes.get(path)?.mode ?? (isRegular(old) ? old.mode : MODES.file);
    const bytes = this.redacted(path, typeof content === 'string' ? Buffer.from(content) : content);
    this.writes.set(path, { bytes, mode: mode ?? kept });
    this.current = undefined;
  }

  /** A source is redacted before its hash is taken, or not at all, and a log's past must stay. */
  private redacted(path: string, bytes: Buffer): Buffer {
    if (
      treatmentOf(this.policy, path) !== 'redact' ||
      inRaw(path) ||
      isLog(path) ||
      isBinary(bytes)
    )
      return bytes;
    return editBytes(bytes, (text) => {
      const found = toRedact(this.policy, path, text);
      this.redactions.push(...found.map(({ what }) => what));
      return redacted(text, found);
    });
  }

  remove(path: string): void {
    this.writes.set(path, undefined);
    this.current = undefined;
  }

  /** `edit` gets the text with its own line ends. The encoding and byte-order mark are kept. */
  async edit(path: string, edit: (text: string) => string): Promise<void> {
    const before = await this.read(path);
    const after = editBytes(before, edit);
    if (after !== before) this.put(path, after);
  }

  splice(path: string, splices: readonly Splice[]): Promise<void> {
    return this.edit(path, (text) => applySplices(text, splices));
  }

  /** As `splice`, for keeping links right after a change elsewhere. That takes no right to the page. */
  async relink(path: string, splices: readonly Splice[]): Promise<void> {
    const alone = !this.writes.has(path) || this.isOnlyRelinked(path);
    await this.splice(path, splices);
    const content = this.writes.get(path);
    if (alone && content) relinks.add(content);
  }

  isOnlyRelinked(path: string): boolean {
    const content = this.writes.get(path);
    return content !== undefined && relinks.has(content);
  }

  /** The blob id that a file has with the edits so far. */
  idOf(path: string): string {
    const content = this.writes.get(path);
    return content
      ? idOfBytes(content.bytes, this.base.snapshot.algorithm)
      : (this.base.files.get(path)?.id ?? '');
  }

  /** Takes over the edits of another draft on the same version. */
  adopt({ writes, seen, redactions }: Draft): void {
    this.redactions.push(...redactions);
    for (const [path, content] of writes) this.writes.set(path, content);
    for (const [path, id] of seen) this.seen.set(path, id);
    this.current = undefined;
  }

  /** Keeps all of these edits, or, if this version lacks what they work on, none. */
  async attempt(edits: () => Promise<void>): Promise<boolean> {
    const before = new Map(this.writes);
    try {
      await edits();
      return true;
    } catch (error) {
      if (
        !(error instanceof VaultError) ||
        !['not_found', 'ambiguous', 'unreadable'].includes(error.code)
      )
        throw error;
      this.writes.clear();
      for (const [path, content] of before) this.writes.set(path, content);
      this.current = undefined;
      return false;
    }
  }

  /** Drops the writes that leave a file as it was. */
  async settle(): Promise<void> {
    for (const [path, content] of [...this.writes]) {
      const old = this.base.files.get(path);
      const same =
        content && isRegular(old)
          ? content.bytes.equals(await this.base.snapshot.read(path))
          : !content && !old;
      if (same) this.writes.delete(path);
    }
    this.current = undefined;
  }
}
