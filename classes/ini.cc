// The class Ini reads and changes the entries of an .ini file. Load it with SET PROCEDURE TO ini.cc ADDITIVE.

class Ini(cFile) of IniFile()
   this.section = ""
   this.entry = ""
   this.value = ""
   this.default = ""
   this.sectionArray = {""}
   this.entriesArray = {""}
   this.valuesArray = {""}
   this.setIniFile(cFile)

   // With no name, the file is named after the program that was started first.
   function setIniFile(cFile)
      this.iniFile = defaultext(iif(vartype(cFile) == "C", alltrim(cFile), lower(juststem(program(1)))), "ini")
      return

   // An entry that is missing gives the property `default`.
   function getValue(cSection, cEntry)
      this.section = cSection
      this.entry = cEntry
      this.value = nvl(this.readEntry(cSection, cEntry), this.default)
      return this.value

   function setValue(cSection, cEntry, cValue)
      this.writeEntry(cSection, cEntry, alltrim("" + cValue))
      this.section = cSection
      this.entry = cEntry
      this.value = alltrim("" + cValue)
      return true

   function deleteEntry(cSection, cEntry)
      this.removeEntry(cSection, cEntry)
      return true

   function deleteSection(cSection)
      this.removeSection(cSection)
      return true

   // Gives an array of "entry=value". For a section with no entries, it holds one empty text.
   function getSection(cSection)
      this.section = cSection
      this.sectionArray = this.readSection(cSection)
      if this.sectionArray.size == 0
         this.sectionArray.add("")
      endif
      return this.sectionArray

   // Splits the section that was read last into its names and a table of its values. With a delimiter, each part of a
   // value has a column of its own.
   function sectionArrayParse2Arrays(cDelimiter)
      local nRow, nColumn, nColumns, cValue, nEnd
      if vartype(cDelimiter) <> "C"
         cDelimiter = chr(10)
      endif
      nColumns = 1
      for nRow = 1 to this.sectionArray.size
         nColumns = max(nColumns, occurs(cDelimiter, this.sectionArray[nRow]) + 1)
      endfor
      this.entriesArray = new Array()
      this.valuesArray = new Array(this.sectionArray.size, nColumns)
      for nRow = 1 to this.sectionArray.size
         nEnd = at("=", this.sectionArray[nRow])
         this.entriesArray.add(left(this.sectionArray[nRow], nEnd - 1))
         cValue = substr(this.sectionArray[nRow], nEnd + 1)
         for nColumn = 1 to nColumns
            nEnd = at(cDelimiter, cValue + cDelimiter)
            this.valuesArray[nRow, nColumn] = left(cValue, nEnd - 1)
            cValue = substr(cValue, nEnd + len(cDelimiter))
         endfor
      endfor
      return {this.entriesArray, this.valuesArray}

   // Each change is saved as it is made, and no file stays open, so these two have nothing left to do.
   function flush
      return true

   function release
      return
endclass
