import { expect, test } from 'vitest';
import { failure, words } from '../support/program.ts';

test('classes take parameters, inherit from another file, and reach their parents', async () => {
  const files = {
    'base.cc':
      'class Animal(cName) custom\nthis.name = cName\nfunction speak\nreturn this.name + " says"\nendclass',
  };
  const source = `d = new Dog("Rex", 2)
? d.speak(), d.className, d.baseClassName
class Dog(cName, nTimes) of Animal(upper(cName)) from "base.cc"
  this.times = nTimes
  function speak
    return super::speak() + class::sound()
  function sound
    return replicate(" woof", this.times)
endclass`;
  expect(await words(source, { files })).toEqual(['REX says woof woof DOG OBJECT']);
});

test('WITH, :=, pointers and code blocks', async () => {
  const source = `o = new Object()
o.n = 1
with (o)
  n := n + 1 // a comment
  twice = double /* and another */
  add = {|a, b| a + b + this.n}
endwith
o.n++
bump = {; o.n += 10}
bump()
? o.twice(4), o.add(1, 2), type("o.add"), type("o.twice")
function double(x)
return 2 * x`;
  expect(await words(source)).toEqual(['8 16 CB FP']);
});

test('arrays and associative arrays', async () => {
  const source = `a = {"b", "a"}
a.add("c")
a.sort()
k = new AssocArray()
k["One"] = a
? a.size, a[1], a.scan("c"), k["One"][2], k.isKey("one"), k.firstKey`;
  expect(await words(source)).toEqual(['3 a 3 b .F. One']);
});

test('TRY catches by class, and FINALLY always runs', async () => {
  const source = `try
  try
    throw new Mine()
  catch (Other e)
    ? "wrong"
  finally
    ? "finally"
  endtry
catch (Mine e)
  ? e.message
endtry
try
  x = nonesuch
catch (Exception e)
  ? e.lineNo
endtry
class Mine of Exception
  this.message = "mine"
endclass`;
  expect(await words(source)).toEqual(['finally', 'mine', '13']);
});

test('#define and #include', async () => {
  const files = { 'limits.h': '#define MOST 5\n#define TWICE(x) (2 * (x))' };
  expect(
    await words('#include "limits.h"\n#if MOST > 4\n? TWICE(MOST + 1)\n#else\n? 0\n#endif', { files }),
  ).toEqual(['12']);
});

test('a function of Windows is refused, unless it only paints', async () => {
  expect(await words('extern CLOGICAL UpdateWindow(CHANDLE) USER32\n? UpdateWindow(0)')).toEqual(['.T.']);
  expect(await failure('extern CINT DeleteFile(CSTRING) kernel32')).toContain(
    'A function of Windows cannot be called here.',
  );
});
