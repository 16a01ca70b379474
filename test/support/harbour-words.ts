// Harbour 3.2 gave these: the words in the order of an NTX index under each code page, and UPPER() and LOWER() of them.
export const HARBOUR_WORDS = {
  DE850: {
    order: '1a Azur Ärger Bach Ozon Öl Über Zebra _x apfel ausser außen autark äußern zoo École',
    upper: '1A AZUR ÄRGER BACH OZON ÖL ÜBER ZEBRA _X APFEL AUSSER AUßEN AUTARK ÄUßERN ZOO ÉCOLE',
    lower: '1a azur ärger bach ozon öl über zebra _x apfel ausser außen autark äußern zoo École',
  },
  ES850: {
    order: 'Azul Ávila Chile Cuba Çan Dama Éxito Llave Luz Nube Ñandú Oso árbol nz ñu Ørn',
    upper: 'AZUL ÁVILA CHILE CUBA ÇAN DAMA ÉXITO LLAVE LUZ NUBE ÑANDÚ OSO ÁRBOL NZ ÑU ØRN',
    lower: 'azul ávila chile cuba çan dama éxito llave luz nube ñandú oso árbol nz ñu Ørn',
  },
  PT850: {
    order: 'Azul Ágata Ângulo Ãx Cão Çá Dado Évora Êxito Óculos Õe macz maçã mãe Ëx',
    upper: 'AZUL ÁGATA ÂNGULO ÃX CÃO ÇÁ DADO ÉVORA ÊXITO ÓCULOS ÕE MACZ MAÇÃ MÃE ËX',
    lower: 'azul ágata ângulo ãx cão çá dado évora êxito óculos õe macz maçã mãe Ëx',
  },
  RU866: {
    order: 'Zoo apple Еда Жук Яма еда пар рак яма Ёж ёлка',
    upper: 'ZOO APPLE ЕДА ЖУК ЯМА ЕДА ПАР РАК ЯМА ЁЖ ёЛКА',
    lower: 'zoo apple еда жук яма еда пар рак яма Ёж ёлка',
  },
  PL852: {
    order: 'Czas Ćma Lwów Łódź Mak Szum Śnieg Zero Źle Żaba az ąb żal Čaj',
    upper: 'CZAS ĆMA LWÓW ŁÓDŹ MAK SZUM ŚNIEG ZERO ŹLE ŻABA AZ ĄB ŻAL ČAJ',
    lower: 'czas ćma lwów łódź mak szum śnieg zero źle żaba az ąb żal Čaj',
  },
  CS852: {
    order:
      'Cena Cukr Čaj Dech Dei Deka Hora Hz CHYBA Chata Ivan Rz Řeka Žena cibule hrad chleba ihned ich Łuk',
    upper:
      'CENA CUKR ČAJ DECH DEI DEKA HORA HZ CHYBA CHATA IVAN RZ ŘEKA ŽENA CIBULE HRAD CHLEBA IHNED ICH ŁUK',
    lower:
      'cena cukr čaj dech dei deka hora hz chyba chata ivan rz řeka žena cibule hrad chleba ihned ich Łuk',
  },
};
