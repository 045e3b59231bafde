// What every request goes through, and where each vault is found.
import { isIP } from 'node:net';
import { Hono, type Context } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { toVaultError, VaultError } from '../errors.js';
import { formatBytes } from '../limits.js';
import { isLoopback } from '../vault/web-address.js';
import type { Options } from './options.js';
import { assetResponse, ASSETS, HEADERS } from './responses.js';
import { statusOf } from './routes.js';
import { baseOf, siteRoutes, type Site } from './site.js';
import { SCOPES } from './tokens.js';

const MOST_BODY_BYTES = 16 * 1024 * 1024;
const METADATA = '/.well-known/oauth-protected-resource';

/** A name that somebody else controls could be pointed at this machine. A bare IP address cannot. */
function requireOwnOrigin({ req }: Context, { url, local, host }: Options): void {
  const own = new URL(req.url);
  const name = own.hostname.replace(/^\[|\]$/g, '');
  if (!(
    isLoopback(name) ||
    own.hostname === url?.hostname ||
    (!local && (isIP(name) !== 0 || name === host.toLowerCase()))
  ))
    throw new VaultError(
      'forbidden',
      `This server does not answer to the name ${own.hostname}. Start it with --url, if that is its address.`,
    );
  const origin = req.header('origin');
  if (origin !== undefined && origin !== own.origin && origin !== url?.origin)
    throw new VaultError('forbidden', 'Calls from other web sites are refused.');
}

function failure(
  cause: unknown,
  context: Context,
  options: Options,
  sites: readonly Site[],
): Response {
  const { code, message, details } = toVaultError(cause);
  const status = statusOf(code);
  if (status === 500) console.error(`vault-tools: ${code}: ${message}`);
  const base = new URL(baseOf(context, options));
  const metadata = `resource_metadata="${base.origin}${METADATA}${base.pathname.replace(/\/$/, '')}/mcp"`;
  const scope = `scope="${Object.keys(SCOPES).join(' ')}"`;
  if (code === 'unauthorized') {
    const parts = [
      ...(context.req.header('authorization') ? ['error="invalid_token"'] : []),
      ...(options.provider ? [metadata, scope] : ['realm="vault-tools"']),
    ];
    context.header('WWW-Authenticate', `Bearer ${parts.join(', ')}`);
  }
  if (details.roleless && options.provider)
    context.header('WWW-Authenticate', `Bearer error="insufficient_scope", ${scope}, ${metadata}`);
  if (typeof details.retryAfter === 'number')
    context.header('Retry-After', String(details.retryAfter));
  // What went wrong inside may name a file that the caller cannot see.
  const said =
    status === 500
      ? {
          message: `${code === 'invalid_config' ? "The vault's settings are not valid" : 'The call failed'}. The server's log has the cause.`,
        }
      : {
          message: sites.reduce(
            (text, { session }) => text.replaceAll(session.folder, 'the server'),
            message,
          ),
          ...details,
        };
  return context.json({ error: { code, ...said } }, status as ContentfulStatusCode);
}

/** The first vault is at the root. Each is also at /v/NAME/. */
export function createApp(sites: readonly Site[], options: Options): Hono {
  const app = new Hono();
  app.onError((error, context) => failure(error, context, options, sites));
  app.notFound((context) =>
    failure(
      new VaultError('not_found', 'There is nothing at this address.'),
      context,
      options,
      sites,
    ),
  );
  app.use(async (context, next) => {
    for (const [name, value] of Object.entries(HEADERS)) context.header(name, value);
    requireOwnOrigin(context, options);
    await next();
  });
  app.use(
    bodyLimit({
      maxSize: MOST_BODY_BYTES,
      onError() {
        throw new VaultError(
          'too_large',
          `A request may have at most ${formatBytes(MOST_BODY_BYTES)}.`,
        );
      },
    }),
  );
  for (const [at, site] of sites.entries()) {
    const routes = siteRoutes(site, options);
    app.get(`/v/${site.name}`, (context) => context.redirect(`/v/${site.name}/`));
    for (const prefix of [`/v/${site.name}`, ...(at === 0 ? [''] : [])]) {
      app.route(prefix || '/', routes);
      for (const [path, [file, type]] of Object.entries(ASSETS))
        app.get(prefix + path, (context) => assetResponse(context, file, type));
      const { provider } = options;
      for (const resource of provider ? [prefix, `${prefix}/mcp`] : [])
        app.get(METADATA + resource, (context) =>
          context.json({
            resource: baseOf(context, options) + resource,
            authorization_servers: [provider?.issuer],
            scopes_supported: Object.keys(SCOPES),
            bearer_methods_supported: ['header'],
          }),
        );
    }
  }
  return app;
}
