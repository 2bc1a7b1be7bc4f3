const REQUESTS_PER_SECOND = 20;

type Visit = readonly [path: string, order?: object];

/**
 * The visit at which each fault first comes. Until enough good visits have earned it, one fault would
 * overspend a new error budget. SHOP_EARLY_FAULTS=1 brings them all within ten seconds instead.
 */
const first =
  process.env.SHOP_EARLY_FAULTS === '1'
    ? { failedOrder: 130, failedLookup: 170, slowOrder: 110, slowReport: 150 }
    : { failedOrder: 1530, failedLookup: 4570, slowOrder: 310, slowReport: 550 };

/** The nth visit. One in 400 is slow and one in 4,000 fails, a quarter of what the shop's SLOs allow. */
function visit(n: number): Visit {
  if (n % 8000 === first.failedOrder) return ['/orders', { card: 'broken' }];
  if (n % 8000 === first.failedLookup) return ['/products/latest'];
  if (n % 800 === first.slowOrder) return ['/orders', { card: 'slow' }];
  if (n % 800 === first.slowReport) return ['/reports/sales'];
  if (n % 100 === 21) return ['/products'];
  if (n % 5 === 0) return ['/orders', { productId: 1 + (n % 12), plan: n % 15 === 0 ? 'pro' : 'free' }];
  return [`/products/${1 + (n % 13)}`];
}

/** Sends steady traffic until the returned function is called. */
export function startTraffic(shopUrl: string): () => void {
  let visits = 0;
  const timer = setInterval(() => {
    const [path, order] = visit(++visits);
    const post = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(order),
    };
    fetch(shopUrl + path, { ...(order && post), signal: AbortSignal.timeout(10_000) })
      .then((response) => response.arrayBuffer())
      .catch(() => {});
  }, 1000 / REQUESTS_PER_SECOND);
  return () => clearInterval(timer);
}
