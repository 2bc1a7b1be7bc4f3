import type { Telemetry } from 'tidegauge';
import type { Apm } from 'tidegauge/apm';

const SCHEMA = `
  create table if not exists shop_products (id int primary key, name text);
  create table if not exists shop_orders (id serial primary key, product_id int references shop_products);
  insert into shop_products select n, 'Product ' || n from generate_series(1, 12) n on conflict do nothing;
`;

type Row = Record<string, string | number>;
type Query = (sql: string, values?: unknown[]) => Promise<{ rows: Row[] }>;

/** With node-postgres, one call measures the queries and the pool. */
async function server(connectionString: string, apm: Apm): Promise<Query> {
  const { default: pg } = await import('pg');
  const pool = apm.db.postgres(new pg.Pool({ connectionString }));
  await pool.query(SCHEMA);
  return (sql, values) => pool.query(sql, values);
}

/** Any other client, here PostgreSQL inside the process, goes through `apm.db.call`. */
async function embedded(apm: Apm, telemetry: Pick<Telemetry, 'pool'>): Promise<Query> {
  const { PGlite } = await import('@electric-sql/pglite');
  const database = new PGlite();
  await database.exec(SCHEMA);
  let callers = 0;
  telemetry.pool('postgresql', () => {
    const used = Math.min(callers, 1);
    return { used, idle: 1 - used, waiting: callers - used, max: 1 };
  });
  return (sql, values) => {
    callers++;
    const result = apm.db.call({ system: 'postgresql', sql }, () => database.query<Row>(sql, values));
    return result.finally(() => callers--);
  };
}

export function openDatabase(apm: Apm, telemetry: Pick<Telemetry, 'pool'>): Promise<Query> {
  const url = process.env.SHOP_DATABASE_URL;
  return url ? server(url, apm) : embedded(apm, telemetry);
}
