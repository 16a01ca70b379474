import { expect, test } from 'vitest';
import { codePageNamed } from '../../src/data/code-pages/code-page.ts';
import { collatorNamed } from '../../src/data/collations/collator.ts';

const dictionary = collatorNamed('dictionary', codePageNamed('utf-8'))!;

// ICU, which Node carries, is the other implementation.
test.each([
  ['de', 'Zebra Ärger Arg Arm apfel Öl Ozon Muller Müller Mueller Straße Strasse Strauch Maß Mast 2a 10b'],
  ['fr', 'cote côte coté côté École ecrin Œuvre oeuf Ogre Çà cab Zoé'],
  ['en', 'Łódź Lodz Lyon Øre Ore Orf Đak Dam Æble Aeg Ad Šum Sz Việt Viet Vz Ωμέγα Яма 中'],
  ['ru', 'Яма ёж еда Ежи ель ёлка Жук йод иск Ия мой моя мои'],
  ['uk', 'ґанок гора дім єнот ера жук їжак іній йод ирій'],
  ['sr', 'ђак дом еко јаје ико ко љут луг њива нос ћуп тук џеп чај шума'],
  ['el', 'ώρα Άλφα αλάτι βήτα Ζωή ήλιος Ηχώ οδός οδοστρωτήρας ψάρι'],
])('dictionary order agrees with ICU on words in %s', (language, list) => {
  const words = list.split(' ');
  expect(words.toSorted((a, b) => dictionary.compare(a, b))).toEqual(
    words.toSorted(new Intl.Collator(language).compare),
  );
});

test('a blank comes before a sign, a sign before a digit, and trailing blanks do not count', () => {
  const texts = ['', 'De', 'De Witt', 'De-Luxe', 'De{x}', 'De2', 'Dean'];
  expect(texts.toReversed().sort((a, b) => dictionary.compare(a, b))).toEqual(texts);
  expect(dictionary.compare('Dean  ', 'Dean')).toBe(0);
});

test('an accent that is stored apart from its letter weighs the same', () => {
  expect(dictionary.compare('A\u0308rger и\u0306', 'Ärger й')).toBe(0);
});
