// Edits to somebody's JSON settings, as splices: removing what was added gives the old bytes back.
import {
  findNodeAtLocation,
  getNodeValue,
  parseTree,
  printParseErrorCode,
  type Node,
  type ParseError,
} from 'jsonc-parser';
import { LineTable, toLineFeeds } from '../../markdown/position.js';
import { snakeCase } from '../../markdown/words.js';
import { configError } from '../../vault/policy.js';

export type JsonPath = (string | number)[];

export class JsonFile {
  text: string;

  constructor(
    private readonly name: string,
    text: string,
  ) {
    this.text = text.trim() === '' ? '{}\n' : text;
    const errors: ParseError[] = [];
    const root = parseTree(this.text, errors, { allowTrailingComma: true });
    const [fault] = errors;
    if (fault)
      this.refuse(
        fault.offset,
        `It is not valid JSON: ${snakeCase(printParseErrorCode(fault.error)).replaceAll('_', ' ')}.`,
      );
    if (root?.type !== 'object') this.refuse(0, 'It must hold one object.');
  }

  get(path: JsonPath): unknown {
    const node = this.node(path);
    return node && getNodeValue(node);
  }

  set(path: JsonPath, value: unknown): void {
    const old = this.node(path);
    if (!old) this.insert(path.slice(0, -1), value, String(path.at(-1)));
    else if (JSON.stringify(getNodeValue(old)) !== JSON.stringify(value))
      this.splice(old.offset, old.offset + old.length, this.printed(value, this.indentAt(old)));
  }

  append(path: JsonPath, value: unknown): void {
    if (this.node(path)) this.insert(path, value);
    else this.set(path, [value]);
  }

  /** The lists and objects that this leaves empty go too. */
  remove(path: JsonPath): void {
    const value = this.node(path);
    const node = value?.parent?.type === 'property' ? value.parent : value;
    const { parent } = node ?? {};
    if (!node || !parent?.children) return;
    const at = parent.children.indexOf(node);
    const [previous, last] = [parent.children[at - 1], at === parent.children.length - 1];
    const end = node.offset + node.length;
    const comma = this.commaAfter(end);
    const start = this.text.slice(0, node.offset).trimEnd().length;
    if (comma !== undefined) this.splice(comma, comma + 1, '');
    this.splice(start, end, '');
    const before =
      previous && last && comma === undefined && this.commaAfter(previous.offset + previous.length);
    if (typeof before === 'number') this.splice(before, before + 1, '');
    const left = this.node(path.slice(0, -1));
    if (!left || this.text.slice(left.offset + 1, left.offset + left.length - 1).trim() !== '')
      return;
    if (path.length > 1) this.remove(path.slice(0, -1));
    else this.splice(left.offset + 1, left.offset + left.length - 1, '');
  }

  private insert(path: JsonPath, value: unknown, key?: string): void {
    const parent = this.node(path);
    if (!parent) {
      this.set(path, { [key ?? '']: value });
      return;
    }
    if (parent.type !== (key === undefined ? 'array' : 'object'))
      this.refuse(
        parent.offset,
        `\`${path.join('.')}\` must be ${key === undefined ? 'a list' : 'an object'}.`,
      );
    const last = parent.children?.at(-1);
    const close = parent.offset + parent.length - 1;
    const at = this.text.slice(0, close).trimEnd().length;
    const inline = last !== undefined && !this.text.slice(parent.offset, close).includes('\n');
    const indent = this.indentAt(parent) + this.unit;
    const name = key === undefined ? '' : `${JSON.stringify(key)}: `;
    const end = last ? last.offset + last.length : at;
    const trailing = last !== undefined && this.commaAfter(end) !== undefined;
    const entry = inline
      ? ` ${name}${JSON.stringify(value)}`
      : this.lineEnd + indent + name + this.printed(value, indent);
    const closing = !last && at === close ? this.lineEnd + this.indentAt(parent) : '';
    this.splice(at, at, entry + (trailing ? ',' : '') + closing);
    if (last && !trailing) this.splice(end, end, ',');
  }

  private commaAfter(offset: number): number | undefined {
    const gap = /^(?:\s|\/\/.*|\/\*[^]*?\*\/)*/.exec(this.text.slice(offset))?.[0].length ?? 0;
    return this.text[offset + gap] === ',' ? offset + gap : undefined;
  }

  private node(path: JsonPath): Node | undefined {
    const root = parseTree(this.text, [], { allowTrailingComma: true });
    return root && findNodeAtLocation(root, path);
  }

  private get unit(): string {
    return /^[ \t]+(?=")/m.exec(this.text)?.[0] ?? '  ';
  }

  private get lineEnd(): string {
    return this.text.includes('\r\n') ? '\r\n' : '\n';
  }

  private indentAt({ offset }: Node): string {
    return (
      /^[ \t]*/.exec(this.text.slice(this.text.lastIndexOf('\n', offset) + 1, offset))?.[0] ?? ''
    );
  }

  private printed(value: unknown, indent: string): string {
    return JSON.stringify(value, undefined, this.unit).replaceAll('\n', this.lineEnd + indent);
  }

  private splice(start: number, end: number, text: string): void {
    this.text = this.text.slice(0, start) + text + this.text.slice(end);
  }

  private refuse(offset: number, complaint: string): never {
    const before = toLineFeeds(this.text.slice(0, offset));
    const { line } = new LineTable(before).position(before.length);
    throw configError(this.name, line, `${complaint} Mend it first. Nothing was changed.`);
  }
}
