//! How a VST3 host is to deliver MIDI controllers and note expression.

use vst3::Steinberg::Vst::NoteExpressionTypeInfo_::NoteExpressionTypeFlags_;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::component::Component;
use crate::plugin::guard::write_answer;
use crate::plugin::translate::controllers::HiddenController;
use crate::plugin::translate::vst3::{EXPRESSIONS, NoteExpression};

pub fn describe_controller(controller: HiddenController) -> ParameterInfo {
    let title: String128 = wide(&controller.name());
    ParameterInfo {
        id: controller.number(),
        title,
        shortTitle: title,
        units: wide(""),
        stepCount: 0,
        defaultNormalizedValue: controller.rest_value(),
        unitId: kRootUnitId,
        flags: ParameterFlags_::kIsReadOnly | ParameterFlags_::kIsHidden,
    }
}

fn describe_expression(expression: &NoteExpression) -> NoteExpressionTypeInfo {
    NoteExpressionTypeInfo {
        typeId: expression.type_id,
        title: wide(expression.name),
        shortTitle: wide(expression.name),
        units: wide(expression.unit),
        unitId: kNoParentUnitId,
        valueDesc: NoteExpressionValueDescription {
            defaultValue: expression.rest_value,
            minimum: 0.0,
            maximum: 1.0,
            stepCount: 0,
        },
        associatedParameterId: kNoParamId,
        flags: NoteExpressionTypeFlags_::kIsAbsolute as int32,
    }
}

/// For text of our own, which is always short enough to leave a zero at the end.
fn wide(text: &str) -> String128 {
    let mut units = text.encode_utf16();
    std::array::from_fn(|_| units.next().unwrap_or(0) as TChar)
}

impl IMidiMappingTrait for Component {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: int32,
        channel: int16,
        controller: CtrlNumber,
        number: *mut ParamID,
    ) -> tresult {
        self.attempt(|| {
            let controller = HiddenController::new(channel, controller).filter(|_| bus == 0)?;
            // SAFETY: `number` is the host's room for the answer.
            unsafe { write_answer(number, controller.number()) }
        })
    }
}

impl INoteExpressionControllerTrait for Component {
    unsafe fn getNoteExpressionCount(&self, bus: int32, _: int16) -> int32 {
        if bus == 0 { EXPRESSIONS.len() as int32 } else { 0 }
    }

    unsafe fn getNoteExpressionInfo(
        &self,
        bus: int32,
        _: int16,
        index: int32,
        info: *mut NoteExpressionTypeInfo,
    ) -> tresult {
        self.attempt(|| {
            let expression = EXPRESSIONS.get(usize::try_from(index).ok()?).filter(|_| bus == 0)?;
            // SAFETY: `info` is the host's room for the answer.
            unsafe { write_answer(info, describe_expression(expression)) }
        })
    }

    unsafe fn getNoteExpressionStringByValue(
        &self,
        _: int32,
        _: int16,
        _: NoteExpressionTypeID,
        _: NoteExpressionValue,
        _: *mut String128,
    ) -> tresult {
        kResultFalse
    }

    unsafe fn getNoteExpressionValueByString(
        &self,
        _: int32,
        _: int16,
        _: NoteExpressionTypeID,
        _: *const TChar,
        _: *mut NoteExpressionValue,
    ) -> tresult {
        kResultFalse
    }
}
