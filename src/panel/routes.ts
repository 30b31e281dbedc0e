import { readFile } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import { bundled } from '../paths.ts';
import type { PanelHost } from './types.ts';

export interface HttpReply {
  status: number;
  type: string;
  body: string | Uint8Array;
  /** Whether the browser may keep it. */
  lasting?: boolean;
}

export function textReply(status: number, text: string): HttpReply {
  return { status, type: 'text/plain; charset=utf-8', body: `${text}\n` };
}

/** Answers an admitted request. No part of the address ever becomes a path on disk. */
export async function replyTo(url: URL, token: string, show: PanelHost): Promise<HttpReply> {
  switch (url.pathname) {
    case '/':
      return { status: 200, type: 'text/html; charset=utf-8', body: pageShell(token) };
    case '/app.js':
      return pageFile('app.js', 'text/javascript');
    case '/app.css':
      return pageFile('app.css', 'text/css');
    case '/cue':
      return picture(await show.cue());
    case '/thumbnail':
      return thumbnail(url.searchParams.get('scene') ?? '', show);
    default:
      return textReply(404, 'There is no such page.');
  }
}

export function sendReply(response: ServerResponse, { status, type, body, lasting }: HttpReply): void {
  response.writeHead(status, {
    'Content-Type': type,
    'Cache-Control': lasting ? 'private, max-age=86400' : 'no-store',
    'Content-Security-Policy': "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    'Referrer-Policy': 'no-referrer',
    'X-Content-Type-Options': 'nosniff',
  });
  response.end(body);
}

async function pageFile(name: string, type: string): Promise<HttpReply> {
  const body = await readFile(bundled('dist', 'panel', name));
  return { status: 200, type: `${type}; charset=utf-8`, body };
}

async function thumbnail(scene: string, show: PanelHost): Promise<HttpReply> {
  const known = show.state().scenes.some(({ name }) => name === scene);
  // The page puts the scene's revision in the address, so a kept picture is never stale.
  return picture(known ? await show.thumbnail(scene) : undefined, true);
}

function picture(body: Uint8Array | undefined, lasting = false): HttpReply {
  return body ? { status: 200, type: 'image/jpeg', body, lasting } : textReply(404, 'No picture.');
}

function pageShell(token: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1, viewport-fit=cover">
<meta name="color-scheme" content="dark">
<meta name="theme-color" content="#0a0b0f">
<title>Glisten</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/app.css?token=${token}">
<script type="module" src="/app.js?token=${token}"></script>
<body></body>
</html>
`;
}
