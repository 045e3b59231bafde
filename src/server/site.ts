// One vault behind the server: its API, its MCP endpoint, its events and its files.
import { createMcpHandler } from '@modelcontextprotocol/server';
import { getConnInfo } from '@hono/node-server/conninfo';
import { Hono, type Context } from 'hono';
import { deleteCookie, getCookie, setCookie } from 'hono/cookie';
import { streamSSE } from 'hono/streaming';
import { VaultError } from '../errors.js';
import { Offer } from '../mcp/offer.js';
import { createServer } from '../mcp/server.js';
import { changesVault } from '../operations/operation.js';
import { perform, type Session } from '../operations/perform.js';
import { changesFor, download, me } from '../operations/serving.js';
import type { Member } from '../vault/access/rights.js';
import { digest } from '../vault/cache.js';
import { didYouMean } from '../vault/nearest.js';
import { isLoopback } from '../vault/web-address.js';
import { SESSION_SECONDS, type Door, type Knock } from './door.js';
import type { Options } from './options.js';
import { fileResponse } from './responses.js';
import { hasGet, inputOfQuery, openApi, ROUTES, withIfMatch } from './routes.js';

const LOOK_MILLISECONDS = 500;
const MOST_STREAMS = 20;

export interface Site {
  name: string;
  session: Session;
  door: Door;
  /** How the last timed sync ended. */
  sync?: { time: string; error?: string };
}

/** The address at which the caller reached this vault. */
export function baseOf(context: Context, { url }: Options): string {
  const own = new URL(context.req.url);
  return (url?.origin ?? own.origin) + (/^\/v\/[^/]+/.exec(own.pathname)?.[0] ?? '');
}

async function jsonOf({ req }: Context): Promise<unknown> {
  // A form on another site cannot send this type.
  if (!/^application\/json\b/i.test(req.header('content-type') ?? ''))
    throw new VaultError(
      'invalid_input',
      'Send one JSON object, with `Content-Type: application/json`.',
    );
  try {
    return JSON.parse((await req.text()).trim() || '{}');
  } catch (error) {
    throw error instanceof SyntaxError
      ? new VaultError('invalid_input', 'The body is not valid JSON.')
      : error;
  }
}

export function siteRoutes(site: Site, options: Options): Hono {
  const { door } = site;
  const cookie = `vault-${digest(site.session.folder).slice(0, 8)}`;
  const knockOf = (context: Context): Knock => {
    const [peer = '', base] = [getConnInfo(context).remote.address, baseOf(context, options)];
    // Only a proxy on this machine is believed about whom it speaks for.
    const forwarded =
      options.url && isLoopback(peer)
        ? context.req.header('x-forwarded-for')?.split(',').at(-1)?.trim().slice(0, 45)
        : undefined;
    const bearer = /^Bearer +(\S+)/i.exec(context.req.header('authorization') ?? '')?.[1];
    return {
      bearer,
      cookie: getCookie(context, cookie),
      address: forwarded ?? peer,
      audiences: [base, `${base}/`, `${base}/mcp`],
    };
  };
  const sessionOf = (member: Member): Session => ({ ...site.session, member });
  const enter = async (context: Context): Promise<Session> =>
    sessionOf(await door.admit(knockOf(context)));

  const app = new Hono();
  app.get('/api/health', (context) => context.json({ ok: true }));
  app.get('/api/openapi.json', (context) => context.json(openApi(baseOf(context, options))));
  app.get('/api/session', async (context) => {
    const { result } = await perform(me, {}, await enter(context));
    return context.json({
      ...result,
      vault: site.name,
      signedIn: knockOf(context).cookie !== undefined,
      sync: result.admin && !result.restricted ? site.sync : undefined,
    });
  });
  app.post('/api/session', async (context) => {
    const { key } = ((await jsonOf(context)) ?? {}) as { key?: unknown };
    if (typeof key !== 'string' || key.includes('.'))
      throw new VaultError('invalid_input', 'Give the `key` that `key add` showed.');
    const { name } = await door.admit({ ...knockOf(context), bearer: key.trim() });
    const secure = options.url?.protocol === 'https:';
    setCookie(context, cookie, door.openSession(key.trim()), {
      httpOnly: true,
      sameSite: 'Strict',
      secure,
      maxAge: SESSION_SECONDS,
      path: '/',
    });
    return context.json({ name });
  });
  app.delete('/api/session', (context) => {
    door.closeSession(deleteCookie(context, cookie, { path: '/' }));
    return context.json({});
  });

  const streams = new Map<string, number>();
  app.get('/api/events', async (context) => {
    const knock = knockOf(context);
    const [member, changes] = [await door.admit(knock), changesFor()];
    const count = (step: number): unknown =>
      streams.set(member.name, (streams.get(member.name) ?? 0) + step);
    await changes(sessionOf(member));
    if ((streams.get(member.name) ?? 0) >= MOST_STREAMS)
      throw new VaultError(
        'rate_limited',
        `${member.name} has ${MOST_STREAMS} streams open already.`,
      );
    count(1);
    context.header('X-Accel-Buffering', 'no');
    return streamSSE(context, async (stream) => {
      try {
        await stream.writeSSE({ event: 'ready', data: '{}' });
        for (let tick = 1; !stream.aborted; tick++) {
          await stream.sleep(LOOK_MILLISECONDS);
          const now = await door.identify(knock).catch(() => undefined);
          if (!now) break;
          // A config that is half written makes a look fail, and the next one catches up.
          const results = await changes(sessionOf(now.member)).catch(() => []);
          if (results.length > 0)
            await stream.writeSSE({ event: 'change', data: JSON.stringify({ results }) });
          else if (tick % 40 === 0) await stream.write(':\n\n');
        }
      } finally {
        count(-1);
      }
    });
  });

  app.on(['GET', 'POST'], '/api/:name{.+}', async (context) => {
    const [session, name] = [await enter(context), context.req.param('name')];
    const operation = ROUTES.get(name);
    if (!operation)
      throw new VaultError(
        'not_found',
        `There is no route /api/${name}.${didYouMean(name, [...ROUTES.keys()])}`,
      );
    const asked =
      context.req.method === 'POST'
        ? undefined
        : inputOfQuery(operation.input, context.req.queries());
    if (asked && (!hasGet(operation) || (name !== 'doctor' && changesVault(operation, asked))))
      return context.json(
        { error: { code: 'invalid_input', message: 'A call that writes needs POST.' } },
        405,
        { Allow: 'POST' },
      );
    const input =
      asked ?? withIfMatch(operation, await jsonOf(context), context.req.header('if-match'));
    const { result } = await perform(operation, input, session);
    const text = JSON.stringify(result);
    // A page goes by its own hash, so that what `read` gives can be sent as If-Match.
    const { hash } = result as { hash?: unknown };
    const etag = typeof hash === 'string' && name !== 'page' ? `"${hash}"` : `W/"${digest(text)}"`;
    context.header('ETag', etag);
    if (asked && context.req.header('if-none-match')?.includes(etag))
      return context.body(null, 304);
    return context.body(text, 200, { 'Content-Type': 'application/json; charset=utf-8' });
  });

  app.get('/files/:path{.+}', async (context) => {
    const { path, bytes } = (
      await perform(download, { path: context.req.param('path') }, await enter(context))
    ).result;
    return fileResponse(context, path, bytes());
  });

  const mcp = createMcpHandler(({ authInfo }) => createServer(authInfo?.extra?.offer as Offer));
  app.all('/mcp', async (context) => {
    const member = {
      ...(await door.admit({ ...knockOf(context), cookie: undefined })),
      agent: true,
    };
    const session = sessionOf(member);
    const { result: powers } = await perform(me, {}, session);
    const extra = { offer: new Offer(session, !powers.writes, member.name, powers) };
    return mcp.fetch(context.req.raw, {
      authInfo: { token: '', clientId: member.name, scopes: [], extra },
    });
  });
  return app;
}
