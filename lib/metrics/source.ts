import { Registries } from './registries.js';
import { expose } from './serve/exposition.js';
import { FirstSight } from './serve/first-sight.js';
import type { Page } from './serve/handler.js';
import { exposePlain } from './serve/plain-exposition.js';
import { type PlainFamily, toPlain } from './store/plain.js';
import type { Store } from './store/store.js';

/** Reads all that this process has to serve: the store, and the app's prom-client registries. */
export class Source {
  readonly firstSight = new FirstSight();
  readonly registries: Registries;

  constructor(readonly store: Store) {
    this.registries = new Registries(store);
  }

  readonly page: Page = async (format, scraper) => {
    const foreign = await this.collect();
    const { families } = this.store;
    return this.firstSight.show(scraper, function* (zeroAfter) {
      yield* expose(families, format, zeroAfter);
      yield* exposePlain(foreign, format);
    });
  };

  async read(): Promise<PlainFamily[]> {
    const foreign = await this.collect();
    return [...this.peek(), ...foreign];
  }

  /** The store as it stands, without running any of the app's callbacks. */
  peek(): PlainFamily[] {
    return this.store.families.map(toPlain);
  }

  private async collect(): Promise<PlainFamily[]> {
    const [foreign] = await Promise.all([this.registries.read(), this.store.collect()]);
    return foreign;
  }
}
