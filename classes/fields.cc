// Entry fields for values of a known kind. Load them with:
//    set procedure to :dbfdesk:fields.cc additive

// Ten digits, stored without the signs between them.
class PhoneField(parentObj, name) of Entryfield(parentObj, name) custom
   this.picture = "@R (999) 999-9999"
   this.width = 14
   this.statusMessage = "A phone number, with its area code"
   this.validErrorMsg = "Type all ten digits, or leave it blank."
   this.valid = class::isWhole

   function isWhole
      return empty(this.value) or len(chrtran(this.value, " ", "")) >= 10
endclass

// A ZIP code of five digits or nine. It is stored with its hyphen where the field has room for one.
class PostalField(parentObj, name) of Entryfield(parentObj, name) custom
   this.width = 10
   this.maxLength = 10
   this.statusMessage = "A ZIP code: 12345 or 12345-6789"
   this.validErrorMsg = "Type five digits, or five and four."
   this.valid = class::isCode

   function isCode
      local cCode, cShape
      cCode = alltrim(this.value)
      cShape = chrtran(cCode, "0123456789", "9999999999")
      if cShape == "999999999" and lengthOfLink(this) >= 10
         this.value = stuff(cCode, 6, 0, "-")
      endif
      return cShape == "" or cShape == "99999" or cShape == "99999-9999" or cShape == "999999999"
endclass

// The two letters of a state or territory. For another country, set codes.
class StateField(parentObj, name) of Entryfield(parentObj, name) custom
   this.picture = "!!"
   this.width = 2
   this.codes = "AK AL AR AS AZ CA CO CT DC DE FL GA GU HI IA ID IL IN KS KY LA MA MD ME MI MN MO MP " + ;
                "MS MT NC ND NE NH NJ NM NV NY OH OK OR PA PR RI SC SD TN TX UT VA VI VT WA WI WV WY"
   this.statusMessage = "The two letters of a state"
   this.validErrorMsg = "There is no state with these letters."
   this.valid = class::isKnown

   function isKnown
      return empty(this.value) or (" " + alltrim(this.value) + " ") $ (" " + this.codes + " ")
endclass

// A date. T gives today, and + and - the day after and the day before.
class DateField(parentObj, name) of Entryfield(parentObj, name) custom
   this.value = {}
   this.width = 10
   this.statusMessage = "A date. T is today; + and - step a day"
   this.key = class::shortCut

   function shortCut(nChar)
      local cKey
      cKey = upper(chr(nChar))
      // Where dates are written with hyphens, one is part of the date.
      if not cKey $ "T+-" or (cKey == "-" and "-" $ dtoc(date()))
         return true
      endif
      if cKey == "T" or empty(this.value)
         this.value = date()
      else
         this.value = this.value + iif(cKey == "+", 1, -1)
      endif
      return false
endclass

// A field of a rowset that has a last word whenever its row is saved.
class SavingField(parentObj, name) of Entryfield(parentObj, name) custom
   this.onOpen = class::joinRowset

   function joinRowset
      local oRows
      if type("this.dataLink") # "O"
         throw this.className + " needs a dataLink to a field of a rowset."
      endif
      oRows = this.dataLink.parent.parent
      if type("oRows.savingFields") # "A"
         oRows.savingFields = new Array()
         oRows.ownCanSave = oRows.canSave
         oRows.canSave = class::askFields
      endif
      if oRows.savingFields.scan(this) == 0
         oRows.savingFields.add(this)
      endif

   // Here, this is the rowset.
   function askFields
      local n
      if not empty(this.ownCanSave) and not this.ownCanSave()
         return false
      endif
      for n = 1 to this.savingFields.size
         if not this.savingFields[n].beforeSave(this)
            return false
         endif
      next
      return true

   function beforeSave(oRows)
      return true

   // A query on the whole table, whatever rows the form shows. The caller makes it active.
   function queryOfTable(cClause)
      local oQuery, cField
      cField = "t." + sqlName(this.dataLink.fieldName)
      oQuery = new Query()
      oQuery.sql = "select " + cField + " from " + sqlName(this.dataLink.parent.parent.tableName) + " t " + ;
                   strtran(cClause, "?", cField)
      return oQuery
endclass

// A value that no other row of the table has.
class KeyField(parentObj, name) of SavingField(parentObj, name) custom
   this.required = true
   this.statusMessage = "No other row may have this value"
   this.validErrorMsg = "Another row has this value already."
   this.valid = class::isFree

   function isFree
      local oQuery, oRows, bFree
      oRows = this.dataLink.parent.parent
      oQuery = this.queryOfTable("where ? = :wanted")
      oQuery.params["wanted"] = this.value
      oQuery.active = true
      bFree = oQuery.rowset.endOfSet or ;
              (oQuery.rowset.count() == 1 and oQuery.rowset.bookmark() == oRows.bookmark())
      oQuery.active = false
      return bFree

   // Someone else may have taken the value since it was typed.
   function beforeSave(oRows)
      if oRows.state # 3 or this.isFree()
         return true
      endif
      msgbox(this.validErrorMsg, this.dataLink.fieldName)
      return false
endclass

// A number one above the highest in the table. A new row gets it as it is saved, with the table locked.
class AutoField(parentObj, name) of SavingField(parentObj, name) custom
   this.enabled = false
   this.function = "Z"
   this.firstNumber = 1

   function beforeSave(oRows)
      local oQuery
      if oRows.state # 3
         return true
      endif
      if not oRows.lockSet()
         msgbox("The table is in use, so the row cannot be given its number. Try again.", "Not saved")
         return false
      endif
      oQuery = this.queryOfTable("order by ? desc")
      oQuery.active = true
      this.dataLink.value = max(this.firstNumber, nvl(oQuery.rowset.fields[1].value, 0) + 1)
      oQuery.active = false
      return true
endclass

function sqlName(cName)
   return '"' + strtran(cName, '"', '""') + '"'

function lengthOfLink(oControl)
   return iif(type("oControl.dataLink") == "O", oControl.dataLink.length, len(oControl.value) + 1)
