// From a hook's input to its output.
import { resolve } from 'node:path';
import type { Agent, HookEvent, Level } from '../governance/wiring/names.js';
import { adapterFor, type Outcome, type Payload } from './adapters.js';
import { Hook } from './hook.js';

export interface Call {
  event: HookEvent;
  agent: Agent;
  level: Level;
  /** From `--vault` and `-C`. */
  vault?: string;
  folder?: string;
  /** A server that stands in for the clone. */
  server?: string;
  /** The vault whose launcher was run. */
  launcherRoot?: string;
}

const HANDLERS: Record<HookEvent, (hook: Hook) => Promise<Outcome>> = {
  'session-start': async (hook) => (await import('./events/context.js')).sessionStart(hook),
  'user-prompt-submit': async (hook) => (await import('./events/context.js')).promptSubmit(hook),
  'pre-tool-use': async (hook) => (await import('./events/guard.js')).preToolUse(hook),
  'post-tool-use': async (hook) => (await import('./events/after-tool.js')).postToolUse(hook),
  stop: async (hook) => (await import('./events/write-back.js')).stop(hook),
  'pre-compact': async (hook) => (await import('./events/write-back.js')).saveCheckpoint(hook),
  'session-end': async (hook) => (await import('./events/write-back.js')).saveCheckpoint(hook),
};

export async function respond(call: Call, input: unknown): Promise<object | undefined> {
  if (typeof input !== 'object' || input === null || Array.isArray(input))
    throw new Error('The input must be one JSON object.');
  const payload = input as Payload;
  const { agent, adapter } = adapterFor(call.agent, payload);
  const happening = adapter.read(payload);
  const hook = new Hook({ ...call, agent }, happening, resolve(happening.cwd ?? '.'));
  if (call.event === 'pre-compact' && adapter.silentCompaction) hook.notes.add('unbriefed', '');
  const outcome = await HANDLERS[call.event](hook);
  if (call.event !== 'user-prompt-submit' || !adapter.deafToPrompts?.(payload))
    return adapter.reply(call.event, outcome, payload);
  if (outcome.context) hook.notes.add('waiting', outcome.context);
  return undefined;
}
