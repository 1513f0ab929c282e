import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readXml, textAt, xmlRoot } from '../../lib/sdk/xml/index.ts';

const read = (text, records, limits) => Array.fromAsync(readXml([Buffer.from(text)], records, limits));

test('records are yielded as they close, without prefixes, and the root last', async () => {
  const [first, second, root] = await read(
    ' \n<?xml version="1.0"?><n:a><t>x</t><n:r k="1"><v>A &amp; <![CDATA[<B>]]></v></n:r><r/></n:a>',
    ['r'],
  );
  assert.deepEqual([textAt(first, 'v'), first.attributes.k, first.line], ['A & <B>', '1', 2]);
  assert.equal(textAt(second.parent, 't'), 'x');
  assert.deepEqual([root.name, root.children.length], ['a', 1]);
});

test('marks and declared encodings are honoured, wherever the chunks end', async () => {
  for (const padding of [0, 4030, 70_000]) {
    const text = `<?xml version="1.0" encoding="ISO-8859-15"?><a>${' '.repeat(padding)}Mü€${' '.repeat(padding)}</a>`;
    const wide = Buffer.from(text, 'utf16le');
    const forms = [Buffer.from(text.replace('€', '\xa4'), 'latin1'), Buffer.from(text), wide];
    forms.push(Buffer.from(`\uFEFF${text}`), Buffer.from(`\uFEFF${text}`, 'utf16le').swap16());
    for (const bytes of forms) {
      const chunks = [];
      for (let at = 0; at < bytes.length; at += 1021) chunks.push(bytes.subarray(at, at + 1021));
      assert.equal((await Array.fromAsync(readXml(chunks)))[0].text, 'Mü€');
      assert.equal(xmlRoot(bytes.subarray(0, 500)).name, 'a');
    }
  }
});

test('a text, an attribute or a DOCTYPE without end is refused at the limit, not read on', async () => {
  for (const start of ['<a>', '<a><![CDATA[', '<a b="', '<!DOCTYPE a [']) {
    let megabytes = 0;
    function* endless() {
      yield Buffer.from(start);
      while (++megabytes < 100) yield Buffer.alloc(2 ** 20, 'x');
    }
    await assert.rejects(Array.fromAsync(readXml(endless())), /4,194,304 characters in one tag/);
    assert.ok(megabytes <= 5, `${start} was read for ${megabytes} MB`);
  }
});

test('entities that multiply or name a file are never expanded', async () => {
  const laughs = Array.from({ length: 9 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`).join(
    '',
  );
  await assert.rejects(read(`<!DOCTYPE a [<!ENTITY e0 "ha">${laughs}]><a b="&e9;"/>`), /undefined entity/);
  await assert.rejects(
    read(`<!DOCTYPE a [<!ENTITY e SYSTEM "${import.meta.url}">]><a>&e;</a>`),
    /undefined entity/,
  );
});

test('entities, damage and files past the limits are refused', async () => {
  await assert.rejects(read('<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>'), /line 1: undefined entity/);
  await assert.rejects(read('<a>\n<b>'), /cut off.*line 2, inside <b>/);
  await assert.rejects(read('<a><b></a>'), /damaged/);
  await assert.rejects(read(' '), /empty/);
  await assert.rejects(read('<a>'.repeat(65)), /64 levels/);
  await assert.rejects(read(`<a><!--${'x'.repeat(200_000)}`, [], { tokenCharacters: 1000 }), /in one tag/);
  await assert.rejects(read('<a>12345</a>', [], { characters: 9 }), /9 characters/);
  await assert.rejects(read('<a>12345</a>', [], { heldCharacters: 4 }), /characters to hold/);
  const many = `<a>${'<r/>'.repeat(9)}</a>`;
  await assert.rejects(read(many, [], { heldElements: 3 }), /elements to hold/);
  assert.equal((await read(many, ['r'], { heldElements: 3 })).length, 10);
});
