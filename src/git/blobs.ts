import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import type { Socket } from 'node:net';
import { gitFailure, start, type Place } from './run.js';

interface Request {
  id: string;
  limit: number;
  resolve: (bytes: Buffer) => void;
  reject: (error: Error) => void;
}

const IDLE_MILLISECONDS = 200;

/** Reads any number of objects through one `git cat-file`, which ends by itself when idle. */
export class BlobReader {
  private child?: ChildProcessWithoutNullStreams;
  private idle?: NodeJS.Timeout;
  private requests: Request[] = [];
  private answered = 0;
  private header = '';
  private body?: { chunks: Buffer[]; size: number; seen: number };

  constructor(private readonly place: Place) {}

  /** At most the first `limit` bytes. */
  read(id: string, limit = Infinity): Promise<Buffer> {
    clearTimeout(this.idle);
    const child = (this.child ??= this.open());
    if (this.requests.length === 0) keepAlive(child, true);
    return new Promise((resolve, reject) => {
      this.requests.push({ id, limit, resolve, reject });
      child.stdin.write(`${id}\n`);
    });
  }

  private open(): ChildProcessWithoutNullStreams {
    const child = start(this.place, 'git', ['cat-file', '--batch']);
    let stderr = '';
    const fail = (): void => {
      if (this.child !== child) return;
      const waiting = this.requests.splice(0).slice(this.answered);
      Object.assign(this, { child: undefined, body: undefined, header: '', answered: 0 });
      for (const { reject } of waiting) reject(gitFailure(['cat-file'], stderr.trim()));
    };
    child.stdout.on('data', (chunk: Buffer) => this.receive(chunk));
    child.stderr.on('data', (chunk: Buffer) => (stderr += chunk.toString()));
    return child.on('error', fail).on('close', fail);
  }

  private receive(chunk: Buffer): void {
    let rest = chunk;
    for (
      let request = this.requests[this.answered];
      request && rest.length > 0;
      request = this.requests[this.answered]
    ) {
      rest = this.body
        ? this.receiveBody(request, rest, this.body)
        : this.receiveHeader(request, rest);
    }
    const child = this.child;
    if (!child || this.answered < this.requests.length) return;
    this.requests = [];
    this.answered = 0;
    keepAlive(child, false);
    this.idle = setTimeout(() => {
      this.child = undefined;
      child.stdin.end();
    }, IDLE_MILLISECONDS).unref();
  }

  private receiveHeader(request: Request, bytes: Buffer): Buffer {
    const end = bytes.indexOf(10);
    this.header += bytes.toString('latin1', 0, end < 0 ? bytes.length : end);
    if (end < 0) return Buffer.alloc(0);
    const size = Number(this.header.split(' ')[2]);
    this.header = '';
    if (Number.isNaN(size)) {
      this.answered++;
      request.reject(gitFailure(['cat-file'], `object ${request.id} is missing. Run git fsck.`));
    } else this.body = { chunks: [], size, seen: 0 };
    return bytes.subarray(end + 1);
  }

  private receiveBody(
    request: Request,
    bytes: Buffer,
    body: NonNullable<BlobReader['body']>,
  ): Buffer {
    // git ends each object with a line feed of its own.
    const taken = bytes.subarray(0, body.size + 1 - body.seen);
    if (body.seen < request.limit) body.chunks.push(taken);
    body.seen += taken.length;
    if (body.seen > body.size) {
      this.body = undefined;
      this.answered++;
      request.resolve(Buffer.concat(body.chunks, Math.min(body.size, request.limit)));
    }
    return bytes.subarray(taken.length);
  }
}

function keepAlive(child: ChildProcessWithoutNullStreams, wanted: boolean): void {
  const pipes = [child.stdin, child.stdout, child.stderr] as unknown as Pick<
    Socket,
    'ref' | 'unref'
  >[];
  for (const handle of [child, ...pipes]) {
    if (wanted) handle.ref();
    else handle.unref();
  }
}
