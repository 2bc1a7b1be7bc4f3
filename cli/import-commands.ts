import type { Command } from 'commander';
import { addAlertCommands } from './alert-commands.js';

export function addImportCommands(program: Command): void {
  addAlertCommands(program);
}
