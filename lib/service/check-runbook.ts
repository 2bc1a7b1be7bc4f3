import type { Checker } from './checker.js';

export function checkRunbook(field: Checker): void {
  field.optional()?.matching(/^https?:\/\/\S/, 'a URL', 'Start it with https:// or http://.');
}
