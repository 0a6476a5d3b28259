pub(crate) struct Operator; pub(crate) fn projected_powers(){}
