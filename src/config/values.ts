import * as z from 'zod';

export const text = z.string().min(1, 'expected some text');
export const webAddress = z.string().regex(/^https?:\/\/\S+$/, 'expected an http:// or https:// address');

export const patternWith = (placeholder: RegExp, names: string): z.ZodString =>
  z.string().regex(placeholder, `expected a pattern with ${names}`);
