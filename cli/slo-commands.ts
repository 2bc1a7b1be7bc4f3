import type { Command } from 'commander';

export function addSloCommands(_program: Command): void {}
