// Inputs that the operations on notes, skills and decisions share.
import { integer, texts } from './fields.js';

export const prose = { value: 'TEXT', piped: true } as const;
export const tag = texts('A tag; may be repeated', { value: 'T' });
export const limit = integer('The most to show (default 10)', { value: 'N', minimum: 1 });
