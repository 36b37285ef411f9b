Option Explicit

Private WithEvents Host As Application

Private Sub Workbook_Open()
    Set Host = Application
    DescribeFunctions
    RepairSoon
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    RepairSoon
End Sub

Private Sub Host_SheetFollowHyperlink(ByVal Sh As Object, ByVal Target As Hyperlink)
    SheetButton Target.SubAddress
End Sub

Private Sub RepairSoon()
    ' A workbook that is leaving Protected View cannot be changed until its opening is over.
    Application.OnTime Now, "'" & ThisWorkbook.Name & "'!RepairOpenBooks"
End Sub
