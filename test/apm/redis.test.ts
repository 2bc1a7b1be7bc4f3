import { Redis } from 'ioredis';
import { span } from 'tidegauge/apm';
import { expect, onTestFinished, test } from 'vitest';
import { startService, total } from './support/app.js';
import { startRedis } from './support/databases.js';

test('commands give spans, durations and cache hits, without keys or values', async (context) => {
  const server = await startRedis(context);
  onTestFinished(server.stop);
  const { apm, receiver, scrape } = await startService();
  const redis = apm.db.redis(new Redis(server.config));
  onTestFinished(() => redis.disconnect());

  await span('work', async () => {
    // This one waits for the connection.
    await redis.set('user:hunter2', 'hunter2');
    expect(await redis.get('user:hunter2')).toBe('hunter2');
    expect(await redis.mget('user:hunter2', 'none')).toEqual(['hunter2', null]);
    expect(await redis.pipeline().get('hunter2').hgetall('cart:1').exec()).toEqual([
      [null, null],
      [null, {}],
    ]);
    await redis.multi().get('user:hunter2').exec();
    await expect(redis.incr('user:hunter2')).rejects.toThrow('not an integer');
  });
  await apm.flush();

  const { spanId } = receiver.spans.find(({ name }) => name === 'work');
  const commands = receiver.spans.filter(({ parentSpanId }) => parentSpanId === spanId);
  expect(commands.map(({ attributes }) => attributes['db.query.text']).join(', ')).toBe(
    'SET user:?, GET user:?, MGET user:?, GET ?, HGETALL cart:?, MULTI, GET user:?, EXEC, INCR user:?',
  );
  expect(commands.at(-1)).toMatchObject({ failed: true, attributes: { 'error.type': 'ReplyError' } });
  expect(JSON.stringify(receiver.spans)).not.toContain('hunter2');
  const page = await scrape();
  expect(total(page, 'cache_lookups_total', 'redis', 'hit')).toBe(2);
  expect(total(page, 'cache_lookups_total', 'redis', 'miss')).toBe(3);
  expect(total(page, 'db_client_operation_duration_seconds_count', '"GET"')).toBe(3);
});

test('commands that ioredis gathers into one pipeline stay with their own callers', async (context) => {
  const server = await startRedis(context);
  onTestFinished(server.stop);
  const { apm, receiver } = await startService();
  const redis = apm.db.redis(new Redis({ ...server.config, enableAutoPipelining: true }));
  onTestFinished(() => redis.disconnect());
  const names = ['ann', 'bob', 'cat'];
  await Promise.all(names.map((name) => span(name, () => redis.get(`${name}:1`))));
  await apm.flush();

  const callerOf = (name) => {
    const command = receiver.spans.find(({ attributes }) => attributes['db.query.text'] === `GET ${name}:?`);
    return receiver.spans.find(({ spanId }) => spanId === command.parentSpanId).name;
  };
  expect(names.map(callerOf)).toEqual(names);
});
