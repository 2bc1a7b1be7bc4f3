const REQUESTS_PER_SECOND = 20;

type Visit = readonly [path: string, order?: object];

/**
 * The nth visit. One in 200 is slow and one in 2,000 fails, half of what the shop's SLOs allow.
 * Each kind first comes within ten seconds, so that no dashboard is empty for long.
 */
function visit(n: number): Visit {
  if (n % 4000 === 130) return ['/orders', { card: 'broken' }];
  if (n % 4000 === 170) return ['/products/latest'];
  if (n % 400 === 110) return ['/orders', { card: 'slow' }];
  if (n % 400 === 150) return ['/reports/sales'];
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
