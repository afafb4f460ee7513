import type { Preset } from '../packages/preset.js';
import { airflow } from './airflow/preset.js';

export const PRESETS: readonly Preset[] = [airflow];

export { insteadOf } from './airflow/breeze/absent.js';
