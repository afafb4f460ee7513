import { WavecutError } from './errors.js';

/**
 * What a look at the world found. A wrong address, a clone without tags and a dead server all show nothing,
 * so `absent` is only for a source that has shown that it would have the thing.
 */
export type Reading<Value> =
  { state: 'there'; value: Value } | { state: 'absent' } | { state: 'unknown'; cause: WavecutError };

/** `look` gives `undefined` for what it proved absent, and throws when it cannot tell. */
export async function takeReading<Value>(
  look: () => Promise<Value | undefined> | Value | undefined,
): Promise<Reading<Value>> {
  try {
    const value = await look();
    return value === undefined ? { state: 'absent' } : { state: 'there', value };
  } catch (cause) {
    if (cause instanceof WavecutError) return { state: 'unknown', cause };
    throw cause;
  }
}

/** For whoever acts on the answer: `undefined` is absent, and unknown stops the run. */
export function known<Value>(reading: Reading<Value>): Value | undefined {
  if (reading.state === 'unknown') throw reading.cause;
  return reading.state === 'there' ? reading.value : undefined;
}

/** For whoever goes on without an answer, and keeps a list of what is not known. */
export function valueOrDoubt<Value>(reading: Reading<Value>, doubts: WavecutError[]): Value | undefined {
  if (reading.state === 'unknown') doubts.push(reading.cause);
  return valueIfThere(reading);
}

/** For whoever only shows what was found, and has dealt with unknown by other means. */
export function valueIfThere<Value>(reading: Reading<Value>): Value | undefined {
  return reading.state === 'there' ? reading.value : undefined;
}
