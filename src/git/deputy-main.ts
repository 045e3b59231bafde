import { messageOf } from '../errors.js';
import type { Order, Report } from './deputy.js';
import { runHere } from './run.js';

process.on('message', ([id, ...call]: Order) => {
  void runHere(...call)
    .catch(messageOf)
    .then((outcome) => process.connected && process.send?.([id, outcome] satisfies Report));
});
