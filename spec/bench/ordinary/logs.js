function makeLog(lines) {
  const methods = ['GET', 'GET', 'GET', 'POST', 'PUT', 'DELETE'];
  const areas = ['users', 'orders', 'items', 'search', 'static', 'admin', 'health'];
  const statuses = ['200', '200', '200', '301', '404', '500', '200', '204'];
  const agents = [
    'Mozilla/5.0 (X11; Linux)',
    'curl/8.4',
    'FriendlyBot/2.1',
    'Mozilla/5.0 (Macintosh)',
    'site-crawler/1.0',
  ];
  const out = [];
  let seed = 99;
  for (let i = 0; i < lines; i++) {
    seed = (seed * 48271) % 2147483647;
    if (seed % 53 === 0) out.push('-- connection reset by peer --\n');
    else {
      out.push(
        `10.${seed % 4}.${seed % 13}.${seed % 251} [day ${Math.floor(i / 10000)}] "${methods[seed % 6]} /${areas[seed % 7]}/${seed % 9973}` +
          ` HTTP/1.1" ${statuses[Math.floor(seed / 8) % 8]} ${seed % 20011} "${agents[seed % 5]}"\n`,
      );
    }
  }
  return out.join('');
}

function main() {
  const request = /^([0-9.]+) \[day \d+\] "([A-Z]+) (\/[^ ]*) HTTP\/1\.1" (\d+) (\d+) "([^"]*)"$/;
  const robot = /[Bb]ot|crawler|spider/;
  const counts = new Map();
  const clients = new Map();
  let bytes = 0,
    robots = 0,
    skipped = 0;
  for (const line of makeLog(400000).split('\n')) {
    const groups = request.exec(line);
    if (!groups) {
      skipped++;
      continue;
    }
    const key = `${groups[3].split('/')[1]} ${groups[4]}`;
    counts.set(key, (counts.get(key) ?? 0) + 1);
    clients.set(groups[1], (clients.get(groups[1]) ?? 0) + 1);
    bytes += Number(groups[5]);
    if (robot.test(groups[6])) robots++;
  }
  for (const key of [...counts.keys()].sort()) console.log(`${key} ${counts.get(key)}`);
  console.log(`clients ${clients.size} bytes ${bytes} robots ${robots} skipped ${skipped}`);
}
main();
