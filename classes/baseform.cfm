// A form to build others on:
//    class MyForm of BaseForm from ":dbfdesk:baseform.cfm"
// It has the library's fields and buttons at hand, and asks before a changed row is left.

class BaseForm of Form custom
   set procedure to :dbfdesk:fields.cc additive
   set procedure to :dbfdesk:buttons.cc additive
   this.autoCenter = true

   function open
      class::guardRows()
      return super::open()

   function readModal
      class::guardRows()
      return super::readModal()

   function guardRows
      if not empty(this.rowset) and empty(this.rowset.canNavigate)
         this.rowset.canNavigate = class::mayLeaveRow
      endif

   // Here, this is the rowset. 3 is Yes, No and Cancel.
   function mayLeaveRow
      local nAnswer
      nAnswer = iif(this.modified, msgbox("This row has changes that are not saved.", "Save the changes?", 3), 0)
      do case
         case nAnswer == 6
            return this.save()
         case nAnswer == 7
            return this.abandon()
      endcase
      return nAnswer == 0

   // Puts a label at a place, and a control after it. Gives the control.
   function labelled(oControl, cLabel, nTop, nLeft, nLabelWidth)
      local oLabel
      oLabel = new TextLabel(oControl.parent)
      oLabel.text = cLabel
      oLabel.move(nLeft, nTop)
      oLabel.before = oControl
      oControl.move(nLeft + iif(empty(nLabelWidth), oLabel.width + 1, nLabelWidth), nTop)
      return oControl
endclass
