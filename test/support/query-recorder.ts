/** Notes each query that a page's components make, and the place in their scripts that made it. */
export async function recordQueries(page) {
  const scripts = new Map();
  page.on('response', (response) => {
    if (/\/plugins\/component\/.*\.js$/.test(response.url()) && !scripts.has(response.url()))
      scripts.set(response.url(), response.text());
  });
  await page.addInitScript(() => {
    window.recorded = [];
    const assign = Object.assign;
    // The shell hands the host to a component this way.
    Object.assign = (target, ...sources) => {
      const host = sources[0]?.host;
      if (host?.query && !Object.hasOwn(host, 'query')) {
        const query = host.query.bind(host);
        host.query = (sql, signal) => {
          window.recorded.push({ sql, stack: new Error().stack });
          return query(sql, signal);
        };
      }
      return assign(target, ...sources);
    };
  });
  const recorded = () => page.evaluate(() => window.recorded);

  return {
    queries: async () => [...new Set((await recorded()).map(({ sql }) => sql))],

    /** The calls of `query` in the loaded scripts that have not run. One that components share counts once. */
    async unvisited() {
      const stacks = (await recorded()).map(({ stack }) => stack).join('\n');
      const isVisited = new Map();
      for (const [url, text] of scripts) {
        const code = await text;
        for (const { index } of code.matchAll(/(?<=\.)query\(/g)) {
          const lines = code.slice(0, index).split('\n');
          const place = `${url}:${lines.length}:${lines.at(-1).length + 1}`;
          const call = code
            .slice(index, index + 60)
            .replace(/\b[\w$]{1,2}\b/g, '_')
            .slice(0, 40);
          isVisited.set(call, isVisited.get(call) || stacks.includes(place));
        }
      }
      if (isVisited.size === 0) throw new Error('No script of a component was seen to make a query.');
      return [...isVisited].filter(([, visited]) => !visited).map(([call]) => call);
    },
  };
}
