import type { DeliveryOptions } from './delivery/options.js';

export interface AlertingOptions extends DeliveryOptions {
  /** The owner of the alerts about the stack itself. Default `'platform'`. */
  readonly stackOwner?: string;
}

export const DEFAULT_STACK_OWNER = 'platform';
