import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sqlShape } from '../../lib/apm/db/sql-shape.js';

test.each([
  ["select * from t1 where a = 'it''s' and b = -1.5e3", 'select * from t1 where a = ? and b = ?'],
  ['select "col 1" from t where id in ($1, $2,$3)', 'select "col 1" from t where id in (?)'],
  ["insert into t values (1, 'a'), (2, 'b')", 'insert into t values (?)'],
  [String.raw`select E'a\'b', 'c\', $$d'$$, $x$ $$ e $x$, x'ff', true`, 'select ?, ?, ?, ?, ?, ?'],
  ["/* user='ann' */ select 1 -- it's ann\n  from t", 'select ? from t'],
  ["select '-- a', array[1, 2]::int[]", 'select ?, array[?]::int[]'],
  ["select 'never closed", 'select ?'],
])('%s', (sql, shape) => {
  expect(sqlShape(sql, 'postgresql').shape).toBe(shape);
});

test('MySQL has its own strings', () => {
  const sql = String.raw`select ${'`a 1`'} from t where b = "ann" and c = 'it\'s ann' # ann`;
  expect(sqlShape(sql, 'mysql').shape).toBe('select `a 1` from t where b = ? and c = ?');
});

test('the operation is one of a fixed set', () => {
  const operations = ['  (Select 1)', '/* a */ update t set a = 1', 'user42 typed this', ''];
  expect(operations.map((sql) => sqlShape(sql, 'postgresql').operation)).toEqual([
    'SELECT',
    'UPDATE',
    'OTHER',
    'OTHER',
  ]);
});

test('no value, and no number of values, changes the shape', () => {
  const text = fc.string({ unit: fc.constantFrom(...'\'"\\$-/* \nae1,()') });
  const literal = fc.oneof(
    fc.integer().map(String),
    text.map((value) => `'${value.replaceAll("'", "''")}'`),
    text.map((value) => `E'${value.replace(/['\\]/g, '\\$&')}'`),
    text.map((value) => `$q$${value}$q$`),
  );
  fc.assert(
    fc.property(literal, fc.array(literal, { minLength: 1 }), (one, many) => {
      const { shape } = sqlShape(
        `select a from t where b = ${one} and c in (${many.join(', ')})`,
        'postgresql',
      );
      expect(shape).toBe('select a from t where b = ? and c in (?)');
    }),
    { seed: 3, numRuns: 500 },
  );
});

test('a huge statement is cut, even in the middle of a literal', () => {
  const { shape } = sqlShape(`insert into t values ('${'secret '.repeat(1e6)}')`, 'postgresql');
  expect(shape).toBe('insert into t values (?');
});
