// How files and the page's own parts are sent.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from 'hono';
import { remembered } from '../collections.js';
import { PACKAGE_ROOT } from '../package.js';
import { digest } from '../vault/cache.js';
import { fileName } from '../vault/layout.js';

export const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cache-Control': 'private, no-cache',
};

/** Only a picture that cannot hold a script is shown. All else, SVG and HTML too, is a download. */
export function fileResponse(context: Context, path: string, bytes: Buffer): Response {
  const kind = /\.(png|jpe?g|gif|webp|avif|bmp)$/i
    .exec(path)?.[1]
    ?.toLowerCase()
    .replace('jpg', 'jpeg');
  return context.body(new Uint8Array(bytes), 200, {
    'Content-Type': kind ? `image/${kind}` : 'application/octet-stream',
    'Content-Disposition': `${kind ? 'inline' : 'attachment'}; filename*=UTF-8''${encodeURIComponent(fileName(path)).replace(/['()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`)}`,
    'Content-Security-Policy': "default-src 'none'; sandbox",
  });
}

export const ASSETS: Record<string, [file: string, type: string]> = {
  '/': ['index.html', 'text/html'],
  '/app.js': ['app.js', 'text/javascript'],
  '/app.css': ['app.css', 'text/css'],
  '/icon.svg': ['icon.svg', 'image/svg+xml'],
};

const loaded = new Map<string, { text: string; etag: string }>();

export function assetResponse(context: Context, file: string, type: string): Response {
  const { text, etag } = remembered(loaded, file, () => {
    const own = readFileSync(join(PACKAGE_ROOT, 'dist', 'web', file), 'utf8');
    return { text: own, etag: `"${digest(own)}"` };
  });
  if (context.req.header('if-none-match')?.includes(etag)) return context.body(null, 304);
  return context.body(text, 200, { 'Content-Type': `${type}; charset=utf-8`, ETag: etag });
}
