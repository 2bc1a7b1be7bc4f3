#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { isInputError } from '../lib/service/problems.js';
import { addDashboardCommands } from './dashboard-commands.js';
import { addImportCommands } from './import-commands.js';
import { note, paint } from './output.js';
import { addProjectCommands } from './project-commands.js';
import { addSloCommands } from './slo-commands.js';

const BAD_INPUT = 1;
const WRONG_USAGE = 2;

const program = new Command('tidegauge')
  .description('Metrics, SLO alerts and dashboards from one typed definition per service.')
  .showHelpAfterError('(--help shows the usage)')
  .exitOverride();

addProjectCommands(program);
addDashboardCommands(program);
addSloCommands(program);
addImportCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  } else if (isInputError(error)) {
    note(`${paint('red', 'Error:', process.stderr)} ${error.message}`);
    process.exitCode = BAD_INPUT;
  } else {
    throw error;
  }
}
