// The data buttons under the names that dBASE's forms know them by. Load them with:
//    set procedure to :FormControls:DataButtons.cc additive
// Each works on its own rowset property, or else on its bar's, or else on the form's.

class ButtonFirst(parentObj, name) of FirstButton(parentObj, name) from ":dbfdesk:buttons.cc" custom
endclass

class ButtonPrevious(parentObj, name) of PreviousButton(parentObj, name) from ":dbfdesk:buttons.cc" custom
endclass

class ButtonNext(parentObj, name) of NextButton(parentObj, name) from ":dbfdesk:buttons.cc" custom
endclass

class ButtonLast(parentObj, name) of LastButton(parentObj, name) from ":dbfdesk:buttons.cc" custom
endclass

class ButtonAppend(parentObj, name) of NewButton(parentObj, name) from ":dbfdesk:buttons.cc" custom
endclass

class ButtonEdit(parentObj, name) of EditButton(parentObj, name) from ":dbfdesk:buttons.cc" custom
endclass

class ButtonDelete(parentObj, name) of DeleteButton(parentObj, name) from ":dbfdesk:buttons.cc" custom
endclass

class ButtonSave(parentObj, name) of SaveButton(parentObj, name) from ":dbfdesk:buttons.cc" custom
endclass

class ButtonAbandon(parentObj, name) of AbandonButton(parentObj, name) from ":dbfdesk:buttons.cc" custom
endclass

class ButtonLocate(parentObj, name) of LocateButton(parentObj, name) from ":dbfdesk:buttons.cc" custom
endclass

class ButtonFilter(parentObj, name) of FilterButton(parentObj, name) from ":dbfdesk:buttons.cc" custom
endclass

// A terminal shows no pictures, so the bitmap buttons have signs or short words.
class BitmapFirst(parentObj, name) of ButtonFirst(parentObj, name) custom
   this.text = "|<"
endclass

class BitmapPrevious(parentObj, name) of ButtonPrevious(parentObj, name) custom
   this.text = "<"
endclass

class BitmapNext(parentObj, name) of ButtonNext(parentObj, name) custom
   this.text = ">"
endclass

class BitmapLast(parentObj, name) of ButtonLast(parentObj, name) custom
   this.text = ">|"
endclass

class BitmapAppend(parentObj, name) of ButtonAppend(parentObj, name) custom
   this.text = "&New"
endclass

class BitmapEdit(parentObj, name) of ButtonEdit(parentObj, name) custom
   this.text = "&Edit"
endclass

class BitmapDelete(parentObj, name) of ButtonDelete(parentObj, name) custom
   this.text = "&Del"
endclass

class BitmapSave(parentObj, name) of ButtonSave(parentObj, name) custom
   this.text = "&Save"
endclass

class BitmapAbandon(parentObj, name) of ButtonAbandon(parentObj, name) custom
   this.text = "&Undo"
endclass

class BitmapLocate(parentObj, name) of ButtonLocate(parentObj, name) custom
   this.text = "L&ocate"
endclass

class BitmapFilter(parentObj, name) of ButtonFilter(parentObj, name) custom
   this.text = "F&ilter"
endclass

class BarDataVCR(parentObj, name) of ButtonBar(parentObj, name) from ":dbfdesk:buttons.cc" custom
   this.addButton(new BitmapFirst(this, "bitmapFirst1"))
   this.addButton(new BitmapPrevious(this, "bitmapPrevious1"))
   this.addButton(new BitmapNext(this, "bitmapNext1"))
   this.addButton(new BitmapLast(this, "bitmapLast1"))
endclass

class BarDataEdit(parentObj, name) of ButtonBar(parentObj, name) from ":dbfdesk:buttons.cc" custom
   this.addButton(new BitmapAppend(this, "bitmapAppend1"))
   this.addButton(new BitmapDelete(this, "bitmapDelete1"))
   this.addButton(new BitmapSave(this, "bitmapSave1"))
   this.addButton(new BitmapAbandon(this, "bitmapAbandon1"))
   this.addButton(new BitmapLocate(this, "bitmapLocate1"))
   this.addButton(new BitmapFilter(this, "bitmapFilter1"))
endclass

// A word for what the rowset is doing.
class RowState(parentObj, name) of TextLabel(parentObj, name) custom
   this.rowset = null
   this.text = class::stateText

   function stateText
      local oRows, aStates
      oRows = iif(empty(this.rowset), form.rowset, this.rowset)
      if empty(oRows)
         return "No rows"
      endif
      if oRows.state == 1 and not oRows.parent.requestLive
         return "Read-only"
      endif
      aStates = {"Closed", "Browse", "Edit", "Append", "Filter", "Locate"}
      return aStates[oRows.state + 1]
endclass
